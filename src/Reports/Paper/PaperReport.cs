using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>An experiment of the paper as it was written, as it was run, and what came of it.</summary>
internal sealed record PaperRun(string Text, Experiment Experiment, ExperimentResult Result, RunCost Cost);

/// <summary>The figures and claims of some parts of the paper.</summary>
internal sealed class PaperReport
{
    private const string Footnote =
        "± gives a 95% interval. A claim that one figure exceeds another holds if the whole interval says so, and a claim of "
        + "equality or of a bound that can be met holds unless it is missed by three standard errors.";

    private const double RoundingError = 1e-12;

    // A table with more columns than this beyond its rows is transposed.
    private const int MaxExtraColumns = 3;

    // The same pens whichever parts are run.
    private static readonly Palette Palette = new(
    [
        "naive-ts", "d-ucb", "sw-ucb", "rexp3", "ps-fisher",
        "detect-ts", "d-ts", "sw-ts", "dynamic-ts", "changepoint-ts", "reset-ts",
    ]);

    private readonly IReadOnlyList<PaperRun> _runs;
    private readonly List<(PaperPart Part, List<Study> Studies, List<Claim> Claims)> _parts = [];

    public PaperReport(IReadOnlyList<PaperPart> parts, IReadOnlyList<PaperRun> runs)
    {
        _runs = runs;
        foreach (var part in parts)
        {
            var studies = part.Experiments.Select(Run).Select(run => new Study(run.Experiment, run.Result, Palette)).ToList();
            _parts.Add((part, studies, [.. part.Claims(studies)]));
        }
    }

    public static IReadOnlyList<string> FixedNames { get; } = [ResultJson.FileName, ExperimentReport.PageName];

    public IReadOnlyList<Claim> Claims => [.. _parts.SelectMany(each => each.Claims)];

    public string Verdict => $"Claims that hold: {Claims.Count(claim => claim.Holds)} of {Claims.Count}.";

    /// <summary>How ps fares against greedy, which the paper leaves out, in each experiment.</summary>
    public TextTable Greedy => new(
        ["Experiment", "Bandits", "greedy wins", "ps wins", "No clear winner"],
        [
            .. from study in _parts.SelectMany(each => each.Studies)
               let leads = study.Leads("greedy", "ps").ToList()
               let wins = leads.Count(lead => lead.Mean > lead.HalfWidth + RoundingError)
               let losses = leads.Count(lead => -lead.Mean > lead.HalfWidth + RoundingError)
               select new[] { study.Result.Name, $"{leads.Count}", $"{wins}", $"{losses}", $"{leads.Count - wins - losses}" },
        ]);

    public void WriteJson(Stream output) =>
        ResultJson.Write(output, new { ResultJson.Format, ResultJson.Version, _runs[0].Result.Seed, Claims });

    public IEnumerable<OutputFile> Files(int threads)
    {
        var pictures = Painter.Paint(_parts.Select(each => each.Part.Charts(each.Studies)), threads);
        return
        [
            new(ResultJson.FileName, WriteJson),
            new(ExperimentReport.PageName, Compose(pictures).Write),
            .. OutputFile.Of(pictures),
            .. _runs.Select(run => OutputFile.OfText($"{run.Result.Name}/{run.Result.Name}.yaml", run.Text)),
            .. _runs.SelectMany(run =>
                ExperimentReport.Data(run.Result, run.Cost).Select(file =>
                    file with { Path = $"{run.Result.Name}/{file.Path}" })),
        ];
    }

    // Each policy's reward, and the paired lead of ps over the two that every experiment has.
    private static TextTable Rewards(Study study)
    {
        var criticalValue = Estimate.Reach95(study.Trials);
        IReadOnlyList<string> Leads(string against) =>
            Numbers.Column(
                [
                    .. study.Leaderboards.Select(each => study.Result.Compare(each.Environment, "ps", against))
                        .Select(gap => new Estimate(gap.Mean, gap.Se)),
                ],
                criticalValue);
        List<IReadOnlyList<string>> columns =
        [
            Leads("ts"),
            Leads("greedy"),
            .. study.Policies.Select(policy =>
                Numbers.Column([.. study.Leaderboards.Select(each => each[policy].Reward!.Value)], criticalValue)),
        ];
        var table = new TextTable(
            ["Reward", "ps − ts", "ps − greedy", .. study.Policies],
            [
                .. study.Leaderboards.Select(
                    (leaderboard, row) => columns.Select(column => column[row]).Prepend(leaderboard.Environment).ToList()),
            ]);
        return columns.Count > study.Leaderboards.Count + MaxExtraColumns ? table.Transposed() : table;
    }

    private PaperRun Run(string name) => _runs.First(run => run.Result.Name == name);

    private Page Compose(ILookup<int, Picture> pictures)
    {
        var page = new Page("Predictive sampling, reproduced");
        page.Paragraph(
            "The experiments of Liu, Kuang and Van Roy, “Non-Stationary Bandit Learning via Predictive Sampling”, as run by "
                + $"PsOrleans {ResultJson.Version} with seed {_runs[0].Result.Seed}. "
                + "ps is predictive sampling, and ts Thompson sampling.");
        page.Heading("The claims");
        page.Paragraph($"{Verdict} {Footnote}");
        page.Table(
            new TextTable(
                ["Holds", "Claim", "Measured"],
                [.. Claims.Select(claim => new[] { claim.Holds ? "✓ yes" : "✗ NO", claim.Statement, claim.Measured })],
                TextColumns: 3));
        page.Heading("Where greedy wins");
        page.Paragraph(
            "The paper does not compare with greedy, which plays the best posterior mean. Drift makes an idle arm's mean return "
            + "to its average, so greedy comes back to it for free. Where the arms' averages are alike, that is often "
            + "exploration enough.");
        page.Table(Greedy);
        foreach (var (index, (part, studies, _)) in _parts.Index())
        {
            page.Heading(part.Title);
            page.Paragraph(part.Introduction);
            page.Pictures(pictures[index]);
            foreach (var study in studies)
            {
                page.Code($"{study.Result.Name}.yaml: {study.Leaderboards[0].Size}", Run(study.Result.Name).Text);
                page.Table(Rewards(study));
            }
        }

        return page;
    }
}
