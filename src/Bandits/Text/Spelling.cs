namespace PsOrleans.Bandits;

/// <summary>Matches words as people type them.</summary>
internal static class Spelling
{
    private const int MaxQuotedLength = 60;

    // A message lists at most this many known words, and looks for the nearest among at most this many.
    private const int MaxListed = 50;
    private const int MaxCompared = 200;

    // A word is near within two edits, or one for every three letters if that is more. A shorter word gets one edit.
    private const int UsualEdits = 2;
    private const int LettersPerEdit = 3;
    /// <summary>Drops case and word separators, so that halfLife, half_life and "Half Life" are one word.</summary>
    public static string Fold(string word) =>
        string.Concat(word.Where(letter => letter is not ('-' or '_') && !char.IsWhiteSpace(letter))).ToLowerInvariant();

    /// <summary>The sentences that follow "unknown …": the nearest known word if one is near, and the known words.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known)
    {
        if (known.Count == 0)
            return "There are none to choose from.";

        var guess = Nearest(word, known.Take(MaxCompared)) is { } nearest ? $"Did you mean '{nearest}'? " : "";
        var rest = known.Count > MaxListed ? FormattableString.Invariant($" and {known.Count - MaxListed:N0} more") : "";
        return $"{guess}Choose from: {string.Join(", ", known.Take(MaxListed))}{rest}.";
    }

    /// <summary>Makes a user's text fit on one line of a message.</summary>
    public static string Shorten(string text)
    {
        if (text.Length > MaxQuotedLength)
        {
            var splitsCharacter = char.IsLowSurrogate(text[MaxQuotedLength]);
            text = text[..(splitsCharacter ? MaxQuotedLength - 1 : MaxQuotedLength)] + "…";
        }

        return string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    private static string? Nearest(string word, IEnumerable<string> known)
    {
        var folded = Fold(Shorten(word));
        var maxEdits = folded.Length < LettersPerEdit ? 1 : Math.Max(UsualEdits, folded.Length / LettersPerEdit);
        var (nearest, edits) = known
            .Select(each => (Word: each, Edits: Distance(folded, Fold(Shorten(each)))))
            .MinBy(each => each.Edits);
        return edits <= maxEdits ? nearest : null;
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
