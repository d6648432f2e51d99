namespace PsOrleans.Bandits;

/// <summary>Matches words as people type them.</summary>
internal static class Spelling
{
    private const int MaxQuotedLength = 60;

    /// <summary>Drops case and word separators, so that halfLife, half_life and "Half Life" are one word.</summary>
    public static string Fold(string word) =>
        string.Concat(word.Where(letter => letter is not ('-' or '_') && !char.IsWhiteSpace(letter))).ToLowerInvariant();

    /// <summary>The sentence that follows "unknown …": the nearest known word if one is near, and all of them.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known)
    {
        var folded = Fold(Shorten(word));
        var (nearest, distance) = known.Select(each => (each, Distance(folded, Fold(each)))).MinBy(pair => pair.Item2);
        var guess = distance <= Math.Max(folded.Length < 3 ? 1 : 2, folded.Length / 3) ? $"Did you mean '{nearest}'? " : "";
        return $"{guess}Choose from: {string.Join(", ", known)}.";
    }

    /// <summary>Makes a user's text fit on one line of a message.</summary>
    public static string Shorten(string text)
    {
        var shortened = text.Length > MaxQuotedLength ? text[..MaxQuotedLength] + "…" : text;
        return string.Concat(shortened.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    // Levenshtein's edit distance.
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0];
            row[0]++;
            for (var j = 1; j <= to.Length; j++)
            {
                var bySubstitution = diagonal + (letter == to[j - 1] ? 0 : 1);
                var byInsertionOrDeletion = 1 + Math.Min(row[j], row[j - 1]);
                diagonal = row[j];
                row[j] = Math.Min(bySubstitution, byInsertionOrDeletion);
            }
        }

        return row[^1];
    }
}
