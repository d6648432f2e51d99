using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The fitted arms as a model in which a step is one decision, and an experiment on them.</summary>
internal sealed class FittedExperiment
{
    // The horizon is the file's decisions, within these limits. Totals are mostly of rare clicks, which need longer.
    private const int MinHorizon = 100;
    private const int MaxHorizon = 10_000;
    private const int MaxHorizonOfTotals = 200_000;

    public FittedExperiment(FileAnalysis analysis, IReadOnlyList<DriftFit> fits)
    {
        var history = analysis.History;
        var decisions = history.IsTotals ? fits.Sum(fit => fit.ArmSeries.Plays) : history.Steps;
        var arms = fits.Select(fit => history.IsTotals ? PerDecision(fit, decisions / history.Steps) : fit.Arm);
        Model = new Ar1Model { Goal = analysis.Goal, Arms = [.. arms] };
        Yaml = $"""
            name: {Quoted($"{analysis.Name}-fitted")}
            horizon: {Math.Clamp(decisions, MinHorizon, history.IsTotals ? MaxHorizonOfTotals : MaxHorizon)}
            trials: 200
            environments:
              - model: ar1
                goal: {Key.Word($"{analysis.Goal}")}
                arms:
            {string.Join('\n', Model.Arms.Select(Line))}
            policies: [pucb, ps, ts, greedy, random]

            """;
    }

    public Ar1Model Model { get; }

    public string Yaml { get; }

    private static Ar1Arm PerDecision(DriftFit fit, double decisionsPerStep)
    {
        var gamma = fit.HalfLife is { } halfLife ? Persistence.Of(null, halfLife.Estimate * decisionsPerStep) : 1;
        return fit.Arm with { Gamma = Numbers.Round(gamma, 1 - gamma) };
    }

    // A JSON string is also valid YAML, whatever it holds.
    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private static string Line(Ar1Arm arm) =>
        $"      - {{ name: {Quoted(arm.Name!)}, mean: {arm.Mean}, gamma: {arm.Gamma}, sd: {arm.Sd}, noise: {arm.Noise} }}";
}
