namespace PsOrleans.Data;

/// <summary>One of a file's first rows that are not blank, with the line on which it starts.</summary>
internal sealed record SampleRow(int Line, string[] Cells);
