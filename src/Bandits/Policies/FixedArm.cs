namespace PsOrleans.Bandits;

/// <summary>Always plays one arm, or any other at random while that one is not on offer.</summary>
[Kind("fixed")]
public sealed record FixedArm : Policy
{
    /// <summary>The arm's name.</summary>
    public required string Arm { get; init; }

    /// <summary>The arm of a table that this policy does best with, in hindsight.</summary>
    internal static FixedArm BestOf(RewardTable table, Goal goal)
    {
        // Each arm's lead over random play, which is what takes its place where it is missing.
        var leads = new double[table.Arms.Count];
        for (var row = 0; row < table.Rows; row++)
        {
            var sum = 0.0;
            var offered = 0;
            foreach (var reward in table[row])
            {
                if (double.IsNaN(reward))
                    continue;
                sum += reward;
                offered++;
            }

            var plays = table.Plays?[row] ?? 1;
            for (var arm = 0; arm < leads.Length; arm++)
            {
                if (!double.IsNaN(table[row][arm]))
                    leads[arm] += goal.Sign() * plays * (table[row][arm] - (sum / offered));
            }
        }

        return new FixedArm { Arm = table.Arms[Array.IndexOf(leads, leads.Max())] };
    }

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        var names = setting.Model.ArmNames();
        if (names.Contains(Arm))
            return this;
        throw at["arm"].Error($"there is no arm '{Spelling.Shorten(Arm)}'. {Spelling.Suggest(Arm, names)}");
    }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new FixedAgent(setting.Model.ArmCount, setting.Model.ArmNames().ToList().IndexOf(Arm));

    private sealed class FixedAgent(int arms, int fixedArm) : Agent(arms)
    {
        internal override bool Learns => false;

        internal override void GetProbabilities(int[]? offered, int draws, Span<double> probabilities)
        {
            offered ??= AllArms;
            var isOffered = Array.BinarySearch(offered, fixedArm) >= 0;
            foreach (var arm in offered)
                probabilities[arm] = isOffered ? 0 : 1.0 / offered.Length;
            probabilities[fixedArm] = isOffered ? 1 : 0;
        }

        protected override void Reset()
        {
        }

        protected internal override int Choose(ReadOnlySpan<int> offered) =>
            offered.BinarySearch(fixedArm) >= 0 ? fixedArm : offered[Rng.Next(offered.Length)];

        protected internal override void Learn(int arm, double reward)
        {
        }
    }
}
