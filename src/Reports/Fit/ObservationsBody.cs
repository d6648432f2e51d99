using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>A file's rewards as one request to an agent's /observations: a total for each period and arm.</summary>
/// <param name="all">The rewards.</param>
/// <param name="arms">The arms that the agent has.</param>
/// <param name="hasTimes">Whether the agent is on the wall clock.</param>
internal sealed class ObservationsBody(PeriodTotals all, int[] arms, bool hasTimes)
{
    // The server's limits, which a test holds these to.
    public const int MaxItems = 10_000;
    public const int MaxBytes = 1 << 20;

    // Reserved for everything in a request but its items.
    private const int EnvelopeBytes = 100;
    private const int IdLength = 16;

    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly RewardHistory _history = all.History;

    /// <summary>Periods are merged until one request holds them. Its id makes a repeat harmless.</summary>
    public byte[] ToBytes()
    {
        var totals = all;
        while (true)
        {
            var items = Items(totals).Take(MaxItems + 1).Select(item => item.ToJsonString(Compact)).ToList();
            var list = string.Join(",\n", items);
            if (totals.Count == 1 || (items.Count <= MaxItems && Encoding.UTF8.GetByteCount(list) <= MaxBytes - EnvelopeBytes))
            {
                var id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(list)))[..IdLength];
                return Encoding.UTF8.GetBytes($"{{\"id\":\"fit-{id}\",\"observations\":[\n{list}\n]}}\n");
            }

            totals = totals.Coarsened((totals.Count + 1) / 2);
        }
    }

    private IEnumerable<JsonObject> Items(PeriodTotals totals)
    {
        var periods = arms.SelectMany(arm => totals[arm].Select(cell => (Arm: arm, cell.Period, cell.Rewards)))
            .GroupBy(cell => cell.Period)
            .OrderBy(period => period.Key);
        foreach (var period in periods)
        {
            var cells = period.Select(cell => (cell.Arm, Rewards: cell.Rewards with { Spread = all.SpreadOf(cell.Rewards) }))
                .ToList();

            // With no times, neighbouring totals are one period. A single reward separates them, so one is split from a total.
            JsonObject? last = null;
            if (!hasTimes && totals.Count > 1)
            {
                var (arm, rewards) = cells[^1];
                var single = _history.IsBinary ? Math.Round(rewards.Mean) : rewards.Mean;
                cells[^1] = (arm, rewards.Subtract(RunningMoments.Of(single)));
                last = new JsonObject { ["arm"] = _history.Arms[arm], ["value"] = single };
            }

            var at = hasTimes ? DateTicks.ToDate(_history.Dates.Span[totals.FirstStep(period.Key + 1) - 1]) : (DateTime?)null;
            foreach (var total in cells.SelectMany(cell => Totals(cell.Arm, cell.Rewards, at)))
                yield return total;
            if (last is not null)
                yield return last;
        }
    }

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
            total["sum"] = _history.IsBinary ? Math.Clamp((long)Math.Round(sum), 0, count) : sum;
            if (!_history.IsBinary)
                total["sumOfSquares"] = (sum * rewards.Mean) + (count > 1 ? rewards.Spread / parts : 0);
            if (at is { } time)
                total["at"] = time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", null);
            yield return total;
        }
    }
}
