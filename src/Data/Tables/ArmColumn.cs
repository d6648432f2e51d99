namespace PsOrleans.Data;

/// <summary>A column of a table that may be an arm, and what it has held so far.</summary>
internal sealed record ArmColumn(int Index, string Name)
{
    private const int MaxTexts = 1000;

    public bool HasNumbers { get; set; }

    public (int Line, string Text)? FirstText { get; private set; }

    /// <summary>Its different texts, unless it <see cref="HasManyTexts"/>.</summary>
    public HashSet<string> Texts => field ??= [];

    public bool HasManyTexts => Texts.Count == MaxTexts;

    public void AddText(int line, string text)
    {
        FirstText ??= (line, text);
        if (!HasManyTexts)
            Texts.Add(text);
    }
}
