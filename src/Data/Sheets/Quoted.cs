using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Writes a user's names into messages.</summary>
internal static class Quoted
{
    private const int MaxNames = 30;

    public static string Name(string name) => $"'{Spelling.Shorten(name)}'";

    /// <summary>As in 'a', 'b', 'c'. A long list is cut short.</summary>
    public static string List(IEnumerable<string> names, int limit = MaxNames)
    {
        var shown = names.Take(limit + 1).Select((name, index) => index < limit ? Name(name) : "…");
        return string.Join(", ", shown);
    }

    /// <summary>As an option's value, in quotes if a shell needs them.</summary>
    public static string Argument(string text)
    {
        var shortened = Spelling.Shorten(text);
        if (shortened.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.' or '='))
            return shortened;
        return shortened.AsSpan().ContainsAny("\"$`\\!") ? $"'{shortened.Replace("'", "'\\''")}'" : $"\"{shortened}\"";
    }
}
