namespace PsOrleans.Serving;

/// <summary>What an agent believes of each arm, averaged over the <see cref="Situation"/>s in which it is shown.</summary>
internal sealed class BeliefSummary
{
    private readonly Dictionary<string, ArmBelief> _byName = [];

    /// <param name="batch">The batch.</param>
    /// <param name="at">A reading of the agent's clock.</param>
    /// <param name="probabilitiesOf">Gives the arms' probabilities in a situation, if any are wanted.</param>
    public BeliefSummary(RequestBatch batch, double at, ProbabilitiesOf? probabilitiesOf = null)
    {
        Situations = Situation.Of(batch.Agent);
        foreach (var situation in Situations)
        {
            var view = batch.View(situation.Context, situation.Offer.Unlisted.Length, at);
            var offered = situation.Offer.Indexes;
            var probabilities = offered.Length > 0 ? probabilitiesOf?.Invoke(view, offered) : null;
            Means.Add(Array.ConvertAll(situation.Scored, view.Belief.Mean));
            foreach (var index in situation.Scored)
                ArmNamed(situation.Offer.NameOf(index))?.Add(view.Belief, index, (probabilities?[index] ?? 0) / Situations.Count);
        }
    }

    public delegate double[] ProbabilitiesOf(in AgentView agent, int[] offered);

    public List<Situation> Situations { get; }

    /// <summary>For each situation, the mean of each arm that it scores.</summary>
    public List<double[]> Means { get; } = [];

    /// <summary>The listed arms in their order, and then the others that were lately on offer.</summary>
    public List<ArmBelief> Arms { get; } = [];

    public ArmBelief? Find(string name) => _byName.GetValueOrDefault(name);

    private ArmBelief? ArmNamed(string name)
    {
        if (_byName.TryGetValue(name, out var arm) || Arms.Count >= Situations[0].Offer.Listed.Count + ServingLimits.Arms)
            return arm;

        arm = new ArmBelief(name);
        _byName[name] = arm;
        Arms.Add(arm);
        return arm;
    }
}

/// <summary>One arm's figures in a <see cref="BeliefSummary"/>.</summary>
internal sealed class ArmBelief(string name)
{
    private int _count;

    public string Name => name;

    public double Mean { get; private set; }

    public double Variance { get; private set; }

    public double DurableVariance { get; private set; }

    /// <summary>In the newest situation.</summary>
    public double? HalfLife { get; private set; }

    /// <summary>Over all situations, in some of which it may not have been on offer.</summary>
    public double Probability { get; private set; }

    public void Add(ServedBelief belief, int index, double probability)
    {
        if (_count == 0)
            HalfLife = belief.HalfLife(index);
        _count++;
        Mean += (belief.Mean(index) - Mean) / _count;
        Variance += (belief.Variance(index) - Variance) / _count;
        DurableVariance += (belief.DurableVariance(index) - DurableVariance) / _count;
        Probability = Math.Min(1, Probability + probability);
    }
}
