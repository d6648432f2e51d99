using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What <c>evaluate</c> prints.</summary>
internal sealed class EvaluationReport(PlayLog log, int skipped, IReadOnlyList<Evaluation> policies)
{
    public const string Footnote = "Reward per row, ± a 95% interval. SNIPS is usually the steadier estimate.";

    private readonly Estimate _logged = Estimate.Of(log.Received);
    private readonly long _rows = log.Received.Count;

    public string Size => $"{Numbers.Count(_rows, "row")}, {Numbers.Count(log.Arms.Count, "arm")}";

    public TextTable Table
    {
        get
        {
            string Show(Estimate? estimate) =>
                estimate is { } value ? Numbers.Column([value], Estimate.Reach95(_rows))[0] : "no overlap";
            return new TextTable(
                ["Policy", "IPS", "SNIPS", "Effective rows"],
                [
                    ["(as logged)", Show(_logged), Show(_logged), $"{_rows:N0}"],
                    .. policies.Select(each =>
                        new[] { each.Policy, Show(each.Ips), Show(each.Snips), $"{each.EffectiveSampleSize:N0}" }),
                ]);
        }
    }

    public void WriteJson(Stream output) =>
        ResultJson.Write(
            output,
            new
            {
                ResultJson.Format,
                ResultJson.Version,
                Rows = _rows,
                skipped,
                Logged = _logged,
                policies,
            });
}
