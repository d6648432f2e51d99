namespace PsOrleans.Bandits;

/// <summary>
/// Keeps a belief up with the steps, also when rewards come late. Those come in the order of their decisions, so one belief
/// stays at the oldest decision that awaits its reward, and a copy of it drifts on to the present.
/// </summary>
internal sealed class BeliefTracker(Model model, Future future)
{
    private readonly Belief _settled = model.CreateBelief(future);

    // Both are made when the first reward is deferred.
    private Belief? _forecast;
    private double[] _pending = [];

    private long _stepsAhead;
    private bool _isStale;

    /// <summary>The belief at the current step. One that cannot be copied stays behind by the rewards that are awaited.</summary>
    public Belief Current => _forecast is null ? _settled : Forecast(_forecast);

    /// <summary>See <see cref="Turn.Pending"/>.</summary>
    public ReadOnlySpan<double> Pending => _pending;

    public void Reset()
    {
        _settled.Reset();
        Array.Clear(_pending);
        _stepsAhead = 0;
        _isStale = true;
    }

    /// <summary>Learns the current step's reward at once, and ends the step.</summary>
    public void Learn(int arm, double reward)
    {
        _settled.Update(arm, reward);
        _settled.Drift(1);
    }

    /// <summary>See <see cref="Agent.Defer"/>.</summary>
    public void Defer(int arm)
    {
        if (_pending.Length == 0)
        {
            _pending = new double[_settled.ArmCount];
            var forecast = model.CreateBelief(future);
            _forecast = forecast.TryCopy(_settled) ? forecast : null;
        }

        _pending[arm]++;
        _stepsAhead++;
        if (!_isStale)
            _forecast?.Drift(1);
    }

    /// <summary>See <see cref="Agent.SetPending"/>.</summary>
    public void SetPending(ReadOnlySpan<double> plays)
    {
        Array.Resize(ref _pending, plays.Length);
        plays.CopyTo(_pending);
    }

    /// <summary>See <see cref="Agent.LearnLate"/>.</summary>
    public void LearnLate(int arm, double reward, ReadOnlySpan<double> features)
    {
        if (!features.IsEmpty)
            _settled.Present(features);
        Learn(arm, reward);
        _pending[arm]--;
        _stepsAhead--;
        _isStale = true;
    }

    private Belief Forecast(Belief forecast)
    {
        if (_isStale)
        {
            forecast.TryCopy(_settled);
            forecast.Advance(_stepsAhead);
            _isStale = false;
        }

        return forecast;
    }
}
