namespace PsOrleans.Reports;

/// <summary>A command to run next.</summary>
/// <param name="Purpose">What it is for, as in "To compare policies".</param>
/// <param name="Lines">What to type.</param>
internal sealed record NextStep(string Purpose, params string[] Lines);

/// <summary>What a command found, in plain words.</summary>
internal sealed class Conclusion(params IEnumerable<string?>[] paragraphs)
{
    /// <summary>Each joins a list of sentences. Null sentences and empty paragraphs are left out.</summary>
    public IReadOnlyList<string> Paragraphs { get; } =
        [.. paragraphs.Select(sentences => string.Join(' ', sentences.OfType<string>())).Where(text => text != "")];

    public override string ToString() => string.Join(' ', Paragraphs);
}
