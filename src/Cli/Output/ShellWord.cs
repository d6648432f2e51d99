using System.Text.RegularExpressions;

namespace PsOrleans.Cli;

/// <summary>Writes the words of commands that a user can paste into a shell.</summary>
internal static partial class ShellWord
{
    /// <summary>Adds quotes if the shell would otherwise split or expand the word.</summary>
    public static string Quote(string word) => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", "'\\''")}'";

    [GeneratedRegex(@"^[\w@%+=:,./-]+\z")]
    private static partial Regex PlainWord();
}
