using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>One of the numbers that a cell may hold.</summary>
/// <param name="Measure">Its path in the cell's JSON.</param>
/// <param name="Label">Its name for readers.</param>
/// <param name="Of">Reads it from a cell.</param>
/// <param name="Arm">The arm, for a share.</param>
internal sealed record Metric(string Measure, string Label, Func<Cell, Estimate?> Of, string? Arm = null)
{
    public static Metric Reward { get; } = new("reward", "Reward", cell => cell.Reward);

    public static Metric Hindsight { get; } = new("regret.hindsight", "Hindsight regret", cell => cell.Regret?.Hindsight);

    public static Metric Foresight { get; } = new("regret.foresight", "Foresight regret", cell => cell.Regret?.Foresight);

    public static Metric Dynamic { get; } = new("regret.dynamic", "Dynamic regret", cell => cell.Regret?.Dynamic);

    public static Metric Exploration { get; } = new("exploration", "Exploration", cell => cell.Exploration);

    public static IReadOnlyList<Metric> All { get; } = [Reward, Hindsight, Foresight, Dynamic, Exploration];

    public string AxisLabel => Measure switch
    {
        "share" => Label,
        "exploration" => "Share of steps exploring",
        _ => $"{Label} per step",
    };

    /// <summary>The regret to show where there is room for one. The others differ from it by little more than a shift.</summary>
    public static Metric MainRegret(Cell cell) => cell.Regret?.Hindsight is null ? Dynamic : Hindsight;

    public static Metric Share(string arm) =>
        new("share", $"Share of arm {Spelling.Shorten(arm)}", cell => cell.Share?[arm], arm);

    /// <summary>Half the width of the 95% interval.</summary>
    public double HalfWidth(Cell cell) => Estimate.Reach95(cell.Trials) * Of(cell)!.Value.Se;

    public Curve? CurveOf(Cell cell) => cell.Curves.FirstOrDefault(curve => curve.Measure == Measure && curve.Arm == Arm);
}
