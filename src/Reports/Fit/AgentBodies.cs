using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The bodies of the two requests that start a served agent from a file: its PUT, and its observations.</summary>
internal sealed class AgentBodies
{
    // The server's limit, which a test holds this to.
    public const int MaxArms = 1000;

    // A long time without rewards, in multiples of the file's length.
    private const double LongSilence = 100;

    private const double MinHalfLifeSeconds = 0.001;

    private readonly FileAnalysis _analysis;
    private readonly RewardHistory _history;
    private readonly IReadOnlyList<DriftFit> _fits;
    private readonly int[] _arms;
    private readonly bool _isWallClock;

    /// <param name="analysis">The file.</param>
    /// <param name="fits">Its arms' fits.</param>
    /// <param name="now">
    /// The present. A server takes no later time, and none before 1970, so such a file's times are left out.
    /// </param>
    public AgentBodies(FileAnalysis analysis, IReadOnlyList<DriftFit> fits, DateTimeOffset now)
    {
        _analysis = analysis;
        _history = analysis.History;
        _fits = fits;
        _isWallClock = _history.Dates.Span is [>= 0, ..] dates && dates[^1] <= now.ToUnixTimeSeconds();

        var leaderboard = analysis.Comparison.Current;
        var ranked = leaderboard.Rivals.Select(rival => rival.Arm)
            .Prepend(leaderboard.TopArm)
            .Union(Enumerable.Range(0, fits.Count));
        _arms = [.. ranked.Take(MaxArms).Order()];
        StartsAtLastChange = WouldForgetChange();
    }

    /// <summary>Whether the observations leave out the time before the best arm changed.</summary>
    public bool StartsAtLastChange { get; }

    public JsonObject Agent()
    {
        var isFitted = UsesFittedModel();
        var agent = new JsonObject { ["model"] = isFitted ? "ar1" : "auto", ["goal"] = Key.Word($"{_analysis.Goal}") };
        if (_isWallClock)
            agent["clock"] = "wall";
        if (_history.IsBinary)
            agent["defaultReward"] = 0;
        var arms = _arms.Select(arm => isFitted ? OnWallClock(_fits[arm]) : (JsonNode)_history.Arms[arm]);
        agent["arms"] = new JsonArray([.. arms]);
        return agent;
    }

    public byte[] Observations()
    {
        var totals = _analysis.Comparison.Totals;
        if (StartsAtLastChange)
            totals = totals.From(_analysis.Comparison.Current.From);
        return new ObservationsBody(totals, _arms, _isWallClock).ToBytes();
    }

    // The fitted model has no level that the arms share, and in time returns to each arm's long-run mean. So it is used only
    // if the leader also has the best long-run mean. For clicks and totals, auto makes better use of the data than the fit.
    private bool UsesFittedModel()
    {
        var comparison = _analysis.Comparison;
        var inLongRun = _arms.MaxBy(arm => comparison.Goal.Sign() * _fits[arm].Arm.Mean);
        return _isWallClock
            && _history is { IsBinary: false, IsTotals: false, SecondsPerStep: > 0 }
            && _fits.Any(fit => fit.Verdict == Verdict.Drifts)
            && (comparison.Leader is null || comparison.Current.TopArm == inLongRun);
    }

    // An arm that does not drift gets a wide prior, since the observations will say all that the fit knew.
    private JsonObject OnWallClock(DriftFit fit)
    {
        var arm = new JsonObject { ["name"] = fit.Arm.Name, ["mean"] = fit.Arm.Mean };
        if (fit.HalfLife is { } halfLife)
        {
            var seconds = Math.Clamp(
                halfLife.Estimate * _history.SecondsPerStep!.Value, MinHalfLifeSeconds, Times.LongestSeconds);
            arm["halfLife"] = Times.Write(TimeSpan.FromSeconds(Numbers.Round(seconds, Math.Max(1, seconds))));
        }
        else
        {
            arm["gamma"] = 1;
        }

        arm["sd"] = fit.HalfLife is null ? fit.Arm.Noise : fit.Arm.Sd;
        arm["noise"] = fit.Arm.Noise;
        return arm;
    }

    // After a long silence an agent expects each arm's usual level again, which for a new leader may be a poor one.
    private bool WouldForgetChange()
    {
        var comparison = _analysis.Comparison;
        if (comparison.Leader is null || comparison.Current.From == 0 || UsesFittedModel())
            return false;

        var totals = comparison.Totals.Coarsened(Math.Max(1, ObservationsBody.MaxItems / _arms.Length));
        var belief = new AutoModel { Arms = [new Arm { Count = _arms.Length }] }.CreateBelief();
        var cells = _arms.Index().SelectMany(arm => totals[arm.Item].Select(cell => (arm.Index, cell.Period, cell.Rewards)));
        foreach (var period in cells.GroupBy(cell => cell.Period).OrderBy(period => period.Key))
        {
            belief.Advance();
            foreach (var (index, _, rewards) in period)
                belief.UpdateTotal(index, (long)Math.Round(rewards.Count), rewards.Mean, totals.SpreadOf(rewards));
        }

        if (_isWallClock)
            belief.Advance(LongSilence * totals.Count);
        return _arms.Index().MaxBy(arm => comparison.Goal.Sign() * belief.Mean(arm.Index)).Item != comparison.Current.TopArm;
    }
}
