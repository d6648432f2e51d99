namespace PsOrleans.Bandits;

/// <summary>Draws the wait for each arm's next redraw, so that most steps only count down.</summary>
internal sealed class ModulatedEnvironment(ModulatedParameters[] armParameters) : BernoulliEnvironment(armParameters.Length)
{
    private readonly long[] _waits = new long[armParameters.Length];

    public override void Start(Rng rng)
    {
        for (var arm = 0; arm < armParameters.Length; arm++)
            Redraw(arm, rng);
    }

    public override void Advance(Rng rng)
    {
        var waits = _waits;
        for (var arm = 0; arm < waits.Length; arm++)
        {
            if (waits[arm] == 0)
                Redraw(arm, rng);
            else
                waits[arm]--;
        }
    }

    private void Redraw(int arm, Rng rng)
    {
        Means[arm] = armParameters[arm].Draw(rng);
        _waits[arm] = armParameters[arm].DrawWait(rng);
    }
}
