using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The bodies of the two requests that start a served agent from a file: its PUT, and its observations.</summary>
internal sealed class AgentBodies
{
    // The server's limits, which a test holds these to.
    public const int MaxArms = 1000;
    public const int MaxItems = 10_000;
    public const int MaxBytes = 1 << 20;

    // The part of a request's bytes that is kept for all but its items.
    private const int Envelope = 100;
    private const int IdLength = 16;

    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly FileAnalysis _analysis;
    private readonly RewardHistory _history;
    private readonly IReadOnlyList<DriftFit> _fits;
    private readonly int[] _arms;
    private readonly bool _isWallClock;

    /// <param name="analysis">The file.</param>
    /// <param name="fits">Its arms' fits.</param>
    /// <param name="now">The present. A server takes no later time, so a file that has one is sent without its times.</param>
    public AgentBodies(FileAnalysis analysis, IReadOnlyList<DriftFit> fits, DateTimeOffset now)
    {
        _analysis = analysis;
        _history = analysis.History;
        _fits = fits;
        _isWallClock = !_history.Dates.IsEmpty && _history.Dates.Span[^1] <= now.ToUnixTimeSeconds();

        var standing = analysis.Comparison.Current;
        var ranked = standing.Rivals.Select(rival => rival.Arm).Prepend(standing.Front).Union(Enumerable.Range(0, fits.Count));
        _arms = [.. ranked.Take(MaxArms).Order()];
    }

    public JsonObject Agent()
    {
        var isFitted = UsesFittedModel();
        var agent = new JsonObject { ["model"] = isFitted ? "ar1" : "auto", ["goal"] = Key.Word($"{_analysis.Goal}") };
        if (_isWallClock)
            agent["clock"] = "wall";
        if (_history.IsBinary)
            agent["defaultReward"] = 0;
        agent["arms"] = new JsonArray([.. _arms.Select(arm => isFitted ? OnWallClock(_fits[arm]) : (JsonNode)_history.Arms[arm])]);
        return agent;
    }

    /// <summary>Totals by period, with periods joined until one request holds them. Its id makes a repeat harmless.</summary>
    public byte[] Observations()
    {
        var totals = _analysis.Comparison.Totals;
        var noise = totals.Noise;
        while (true)
        {
            var items = Items(totals, noise).Take(MaxItems + 1).Select(item => item.ToJsonString(Compact)).ToList();
            var list = string.Join(",\n", items);
            if (totals.Count == 1 || (items.Count <= MaxItems && Encoding.UTF8.GetByteCount(list) <= MaxBytes - Envelope))
            {
                var id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(list)))[..IdLength];
                return Encoding.UTF8.GetBytes($"{{\"id\":\"fit-{id}\",\"observations\":[\n{list}\n]}}\n");
            }

            totals = totals.Coarsened((totals.Count + 1) / 2);
        }
    }

    // The fitted model has no level that the arms share, and in time returns to each arm's long-run mean. So it serves only where
    // that names no other leader. For clicks and totals, auto has more to go on than the fit.
    private bool UsesFittedModel()
    {
        var comparison = _analysis.Comparison;
        var inLongRun = _arms.MaxBy(arm => comparison.Goal.Sign() * _fits[arm].Arm.Mean);
        return _isWallClock
            && _history is { IsBinary: false, IsTotals: false, SecondsPerStep: > 0 }
            && _fits.Any(fit => fit.Verdict == Verdict.Drifts)
            && (comparison.Leader is null || comparison.Current.Front == inLongRun);
    }

    // An arm that does not drift gets a wide prior, since the observations will say all that the fit knew.
    private JsonObject OnWallClock(DriftFit fit)
    {
        var arm = new JsonObject { ["name"] = fit.Arm.Name, ["mean"] = fit.Arm.Mean };
        if (fit.HalfLife is { } halfLife)
        {
            var seconds = Math.Clamp(halfLife.Estimate * _history.SecondsPerStep!.Value, 0.001, Times.LongestSeconds);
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

    private IEnumerable<JsonObject> Items(PeriodTotals totals, double noise)
    {
        var periods = _arms.SelectMany(arm => totals[arm].Select(cell => (Arm: arm, cell.Period, cell.Rewards)))
            .GroupBy(cell => cell.Period)
            .OrderBy(period => period.Key);
        foreach (var period in periods)
        {
            var cells = period.Select(cell => (cell.Arm, Rewards: WithSpread(cell.Rewards, noise))).ToList();

            // With no times, neighbouring totals are all one period. A single reward parts them, so one is taken out of a total.
            JsonObject? last = null;
            if (!_isWallClock && totals.Count > 1)
            {
                var (arm, rewards) = cells[^1];
                var single = _history.IsBinary ? Math.Round(rewards.Mean) : rewards.Mean;
                cells[^1] = (arm, rewards.Subtract(RunningMoments.Of(single)));
                last = new JsonObject { ["arm"] = _history.Arms[arm], ["value"] = single };
            }

            var at = _isWallClock ? DateTicks.ToDate(_history.Dates.Span[totals.FirstStep(period.Key + 1) - 1]) : (DateTime?)null;
            foreach (var total in cells.SelectMany(cell => Totals(cell.Arm, cell.Rewards, at)))
                yield return total;
            if (last is not null)
                yield return last;
        }
    }

    private RunningMoments WithSpread(RunningMoments rewards, double noise) =>
        _history is { IsTotals: true, ShowsNoise: false } ? rewards with { Spread = (rewards.Count - 1) * noise * noise } : rewards;

    // One total, or several where it has more plays than an item may.
    private IEnumerable<JsonObject> Totals(int arm, RunningMoments rewards, DateTime? at)
    {
        var plays = (long)Math.Round(rewards.Count);
        var parts = (plays + Limits.TotalCount - 1) / Limits.TotalCount;
        for (var part = 0; part < parts; part++)
        {
            var count = (plays + part) / parts;
            var sum = count * rewards.Mean;
            var total = new JsonObject { ["arm"] = _history.Arms[arm], ["count"] = count };
            total["sum"] = _history.IsBinary ? Math.Round(sum) + 0.0 : sum;
            if (!_history.IsBinary)
                total["sumOfSquares"] = (sum * rewards.Mean) + (count > 1 ? rewards.Spread / parts : 0);
            if (at is { } time)
                total["at"] = time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", null);
            yield return total;
        }
    }
}
