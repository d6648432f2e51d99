namespace PsOrleans.Serving;

/// <summary>What an agent's settings say of who gets which arm, whatever it believes: pauses, floors and the holdout.</summary>
internal sealed class TrafficRules
{
    // Floors such as 0.1 for ten arms add up to 1 only within rounding.
    private const double RoundingTolerance = 1e-12;

    private readonly bool[] _isPaused;
    private readonly double[] _floors;
    private readonly double _unlistedFloor;

    /// <param name="description">A description whose arms are each listed by name.</param>
    /// <exception cref="BadInputException">Its rules cannot hold together.</exception>
    public TrafficRules(AgentDescription description)
    {
        var arms = description.Arms;
        var settings = description.Settings;
        _isPaused = [.. arms.Select(arm => arm.Paused == true)];
        _floors = [.. arms.Select(arm => arm.MinProbability ?? settings.MinProbability)];
        _unlistedFloor = settings.MinProbability;
        Running = [.. Enumerable.Range(0, arms.Count).Where(index => !_isPaused[index])];
        Holdout = settings.Holdout;
        if (settings.Control is { } control)
            Control = new ArmLookup([.. arms.Select(arm => arm.Name!)]).IndexOf(control, new Field("control"));
        HasFloors = _unlistedFloor > 0 || _floors.Any(floor => floor > 0);
        Check(description);
    }

    /// <summary>The indexes of the arms that are not paused.</summary>
    public int[] Running { get; }

    /// <summary>The control's index, if there is one.</summary>
    public int? Control { get; }

    public double Holdout { get; }

    public bool HasFloors { get; }

    public bool IsPaused(int armIndex) => _isPaused[armIndex];

    /// <summary>The arms among which a request is decided: those that it offers, or else all, less the paused ones.</summary>
    public int[] Offered(ArmLookup arms, IReadOnlyList<string>? requested, Field at = default)
    {
        if (requested is null)
            return Running;

        var offered = Array.FindAll(arms.IndexesOf(requested, at), index => !_isPaused[index]);
        at.Require(offered.Length > 0, "all these arms are paused. Offer another, or leave the list out to offer all.");
        return offered;
    }

    /// <summary>
    /// The share of decisions among these arms that are held out, which is none unless they include the control.
    /// </summary>
    public double HoldoutAmong(ReadOnlySpan<int> offered) => Control is { } control && offered.Contains(control) ? Holdout : 0;

    /// <summary>The floor that an arm needs outside the holdout, so that it has its own floor over all decisions.</summary>
    public double FloorOutsideHoldout(int armIndex, double holdout)
    {
        var floor = armIndex < _floors.Length ? _floors[armIndex] : _unlistedFloor;
        var missing = armIndex == Control ? floor - holdout : floor;
        return missing > 0 && holdout < 1 ? missing / (1 - holdout) : 0;
    }

    private void Check(AgentDescription description)
    {
        Field at = default;
        at["minProbability"].RequireBetween(description.Settings.MinProbability, 0, 1);
        foreach (var (index, arm) in description.Arms.Index())
            at["arms"][index]["minProbability"].RequireBetween(arm.MinProbability, 0, 1);
        at["minProbability"].Require(
            _floors.Sum() <= 1 + RoundingTolerance,
            $"the floors of {_floors.Length} arms add up to more than 1. Lower it, or use fewer arms.");
        at["paused"].Require(
            Running.Length > 0 || description.Served.TakesNamedContext, "no arm would be left to choose. Keep one running.");

        at["holdout"].RequireBetween(Holdout, 0, 1);
        if (Holdout == 0)
            return;

        at["holdout"].Require(Control is not null, "a holdout needs an arm to get. Name one as 'control'.");
        at["paused"].Require(!_isPaused[Control.Value], "the holdout needs the control. Set 'holdout' to 0 first.");
        at["holdout"].Require(
            _floors.Sum() + Math.Max(0, Holdout - _floors[Control.Value]) <= 1 + RoundingTolerance,
            "it and the other arms' floors add up to more than 1. Lower it, or 'minProbability'.");
    }
}
