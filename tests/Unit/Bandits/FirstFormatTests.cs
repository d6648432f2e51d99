using System.IO.Compression;
using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>
/// tests/Data/auto-first-format.json.gz holds agents' states as release c55b7a4 saved them, with the mean and sd that it
/// showed for each arm.
/// </summary>
public class FirstFormatTests
{
    private static readonly Dictionary<string, StoredArm[]> Agents = ReadAgents();

    public static TheoryData<string> Names => [.. Agents.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Counts_means_and_the_leader_carry_over(string name)
    {
        var stored = Agents[name];
        var (shared, arms, now) = Convert(stored);
        var belief = Read(shared, arms, now);
        var played = Enumerable.Range(0, stored.Length).Where(arm => stored[arm].Count > 0).ToList();
        Assert.Equal(stored.Select(arm => arm.Count), arms.Select(arm => arm is null ? 0 : AutoArm.Over(arm).Count));
        Assert.Equal(played.MaxBy(arm => stored[arm].Mean), played.MaxBy(belief.Mean));
        Assert.All(played, arm => Assert.Equal(stored[arm].Mean, belief.Mean(arm), 1e-9 * stored[arm].Sd));
    }

    // That release's sd was often far too wide where nothing drifts, so there the counts are the standard.
    [Theory]
    [MemberData(nameof(Names))]
    public void The_sd_is_about_the_old_one_or_nearer_to_that_of_the_counts(string name)
    {
        var stored = Agents[name];
        var (shared, arms, now) = Convert(stored);
        var belief = Read(shared, arms, now);
        foreach (var (index, arm) in stored.Index().Where(arm => arm.Item.Count > 1))
        {
            var ofCounts = Math.Sqrt(arm.State[2]) / arm.Count;
            var least = name is "drifting" or "swapped in seconds" ? arm.Sd : ofCounts;
            Assert.InRange(Math.Sqrt(belief.Variance(index)), 0.7 * least, 1.3 * arm.Sd);
        }
    }

    [Fact]
    public void A_converted_agent_goes_on_learning()
    {
        var (shared, arms, now) = Convert(Agents["clicks"]);
        var rng = new Rng(1);
        for (var step = 1; step <= 20_000; step++)
        {
            var click = rng.NextBernoulli(step % 2 == 0 ? 0.15 : 0.03);
            AutoFilter.Default.Update(arms[step % 2], shared, now + step, RewardStatistics.Of(click));
        }

        var belief = Read(shared, arms, now + 20_000);
        Assert.Equal(0.15, belief.Mean(0), 3 * Math.Sqrt(belief.Variance(0)));
        Assert.Equal(0.03, belief.Mean(1), 3 * Math.Sqrt(belief.Variance(1)));
        Assert.InRange(Math.Sqrt(belief.Variance(0)), 0, 0.02);
    }

    private static (double[] Shared, double[]?[] Arms, double Now) Convert(StoredArm[] stored)
    {
        var (shared, arms) = FirstFormat.Convert([.. stored.Select(arm => ((double[]?)arm.State, arm.Time))], firstTime: 0);
        return (shared, arms, stored.Max(arm => arm.Time));
    }

    private static AutoBelief Read(double[] shared, double[]?[] arms, double time)
    {
        var belief = new AutoBelief(arms.Length, FilterGrid.For(default));
        belief.Load(shared, arms, time);
        return belief;
    }

    private static Dictionary<string, StoredArm[]> ReadAgents()
    {
        using var file = File.OpenRead(Path.Join(Shell.Root, "tests/Data/auto-first-format.json.gz"));
        using var json = new GZipStream(file, CompressionMode.Decompress);
        return JsonSerializer.Deserialize<Dictionary<string, StoredArm[]>>(json)!;
    }

    private sealed record StoredArm(double[] State, double Time, double Count, double Mean, double Sd);
}
