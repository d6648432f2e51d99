namespace PsOrleans.Data;

/// <summary>A column whose header names both an arm and a measure, as <c>control_visitors</c> does.</summary>
/// <param name="Column">Its index.</param>
/// <param name="Arm">The arm's name.</param>
/// <param name="Written">The measure, as the header spells it.</param>
/// <param name="Kind">What the measure means.</param>
internal sealed record MeasureColumn(int Column, string Arm, string Written, Meaning Kind)
{
    private const int MaxWordsInMeasure = 4;

    // Characters that separate a measure from an arm's name, or give its unit.
    private static readonly char[] Marks = [' ', '_', '-', '.', ':', '/', '|', ',', '(', ')', '[', ']', '%', '#'];

    /// <summary>The measure, in a form that is the same however it is spelt.</summary>
    public string Measure { get; } = Fold(Written);

    public static string Fold(string text) => string.Concat(HeaderWords.Of(text));

    /// <summary>Splits off the longest run of first or last words that names a measure, if some are left for an arm.</summary>
    public static MeasureColumn? ByMeasure(Sheet sheet, int column, HashSet<string> given)
    {
        return SplitWords(sheet.Header[column]) ?? SplitWords(HeaderWords.WithoutUnit(sheet.Header[column]));

        MeasureColumn? SplitWords(string header)
        {
            var ranges = HeaderWords.Ranges(header);
            var words = HeaderWords.Of(header);
            if (HeaderWords.ExactMeaning(words) != Meaning.Unknown)
                return null;
            for (var length = Math.Min(MaxWordsInMeasure, words.Count - 1); length > 0; length--)
            {
                var atEnd = header[ranges[^length].Start..];
                var atStart = header[..ranges[length - 1].End];
                if ((Make(atEnd, header[..^atEnd.Length]) ?? Make(atStart, header[atStart.Length..])) is { } found)
                    return found;
            }

            return null;
        }

        MeasureColumn? Make(string measure, string arm)
        {
            var kind = HeaderWords.ExactMeaning(HeaderWords.Of(measure));
            var isMeasure = kind != Meaning.Unknown || given.Contains(Fold(measure));
            return isMeasure ? new MeasureColumn(column, Trim(arm), measure.Trim(Marks), kind) : null;
        }
    }

    /// <summary>Splits off first or last words that name one of these arms.</summary>
    public static MeasureColumn? ByArm(Sheet sheet, int column, HashSet<string> arms)
    {
        var header = sheet.Header[column];
        var ranges = HeaderWords.Ranges(header);
        var splits = ranges.Skip(1).SelectMany(word => new[]
        {
            (Arm: Trim(header[..word.Start]), Measure: header[word.Start..]),
            (Arm: Trim(header[word.Start..]), Measure: header[..word.Start]),
        });
        return splits.Where(split => arms.Contains(split.Arm))
            .Select(split => new MeasureColumn(
                column, split.Arm, split.Measure.Trim(Marks), HeaderWords.MeaningOf(split.Measure)))
            .FirstOrDefault();
    }

    private static string Trim(string arm)
    {
        var name = arm.Trim(Marks);
        return name.Contains('(') && !name.Contains(')') ? $"{name})" : name;
    }
}
