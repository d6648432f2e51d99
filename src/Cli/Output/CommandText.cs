using System.CommandLine;
using System.Text.RegularExpressions;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>Writes commands that a user can paste into a shell.</summary>
internal static partial class CommandText
{
    /// <summary>A word that the shell takes as it is.</summary>
    public static string Quote(string word) => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", "'\\''")}'";

    /// <summary>Another command on the same file, with those of the user's options that say how to read it.</summary>
    public static string OnSameFile(DataUse use, string path, ParseResult parsed)
    {
        var options =
            from option in LogOptions.For(use).Append(PolicyOptions.Minimize)
            let given = parsed.GetResult(option)
            where given is { Implicit: false } && option.Name != "--probability"
            from value in given.Tokens.Select(token => $" {Quote(token.Value)}").DefaultIfEmpty("")
            select option.Name + value;
        return string.Join(' ', ["psorleans", use.ToString().ToLowerInvariant(), Quote(path), .. options]);
    }

    [GeneratedRegex(@"^[\w@%+=:,./-]+\z")]
    private static partial Regex PlainWord();
}
