using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>How a file lays out its rewards.</summary>
internal enum DataShape
{
    /// <summary>A row for each step and a column for each arm.</summary>
    Table,

    /// <summary>A row for each time and arm.</summary>
    Long,

    /// <summary>A row for each play.</summary>
    Log,

    /// <summary>A count of plays, and what they earned between them, for each time and arm.</summary>
    Totals,
}

/// <summary>A column that was used.</summary>
/// <param name="Role">
/// Such as <c>time</c>, <c>arm</c>, <c>reward</c>, <c>count</c>, <c>probability</c>, <c>weight</c> or <c>context</c>.
/// </param>
/// <param name="Name">Its header. Where several columns have one role, it lists them, separated by commas.</param>
internal sealed record ColumnRole(string Role, string Name)
{
    private const int MaxNamesShown = 4;

    /// <summary>Its names in quotes, for a sentence.</summary>
    public string Shown { get; private init; } = Quoted.Name(Name);

    /// <summary>The role of those columns that are not null, or nothing if there are none.</summary>
    public static ColumnRole[] Of(Sheet sheet, string role, IEnumerable<int?> columns)
    {
        var names = columns.OfType<int>().Distinct().Select(sheet.NameOf).ToList();
        return names.Count == 0 ? [] : [new(role, string.Join(", ", names)) { Shown = Quoted.List(names, MaxNamesShown) }];
    }
}

/// <summary>Says how a file was read.</summary>
/// <param name="Shape">Its shape.</param>
/// <param name="Columns">The columns that were used. A wide table has no <c>arm</c> or <c>reward</c>.</param>
/// <param name="Rows">How many of the file's rows were used.</param>
/// <param name="LeftOut">How many were not.</param>
/// <param name="Line">A sentence that says all this, for the command to show.</param>
internal sealed record InputSummary(DataShape Shape, IReadOnlyList<ColumnRole> Columns, int Rows, int LeftOut, string Line)
{
    /// <param name="sheet">The sheet, read to its end.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="kind">What it was read as, such as "a log of 9 plays of 2 arms".</param>
    /// <param name="columns">The columns that were used.</param>
    /// <param name="rows">How many of its rows were used.</param>
    public static InputSummary Of(Sheet sheet, DataShape shape, string kind, IReadOnlyList<ColumnRole> columns, int rows)
    {
        var named = columns.Where(column => column.Name != "").ToList();
        var leftOut = sheet.Rows + sheet.SkippedRows - rows;
        var roles = named.Count == 0 ? "" : $": {string.Join("; ", named.Select(column => $"{column.Role} {column.Shown}"))}";
        var rest = leftOut == 0 ? "" : $" Left out: {Numbers.Count(leftOut, "row")}.";
        return new InputSummary(shape, named, rows, leftOut, $"read {sheet.Path} as {kind}{roles}.{rest}");
    }

    /// <summary>The name of the column with this role, or null if none has it.</summary>
    public string? ColumnOf(string role) => Columns.FirstOrDefault(column => column.Role == role)?.Name;

    /// <summary>The value of <c>input</c> in a command's JSON.</summary>
    public JsonObject ToJson() => new()
    {
        ["shape"] = Shape.ToString().ToLowerInvariant(),
        ["columns"] = new JsonObject(Columns.Select(column => KeyValuePair.Create(column.Role, (JsonNode?)column.Name))),
        ["rows"] = Rows,
        ["leftOut"] = LeftOut,
    };
}
