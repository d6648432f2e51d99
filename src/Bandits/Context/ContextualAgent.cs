using System.Numerics;

namespace PsOrleans.Bandits;

/// <summary>
/// Chooses among named arms for each request's context, with a <see cref="ContextualModel"/>. Fields need not be declared or
/// scaled, and new arms may appear at any time. It is not safe for use by several threads at once.
/// </summary>
/// <remarks>
/// A context is a <see cref="System.Text.Json.Nodes.JsonObject"/>, a dictionary, or any object that serialises to a JSON object,
/// such as <c>new { device = "phone", age = 34 }</c>. Features are the same, with such an object under each arm's name.
/// </remarks>
public sealed class ContextualAgent
{
    private readonly BayesianPolicy _policy;
    private readonly Goal _goal;
    private readonly Rng _rng;
    private readonly NamedOffer _offer;
    private readonly ContextualFilter _filter = new(isWallClock: false);
    private readonly MemoryParts _parts = new();
    private readonly double[] _state;

    // Its arms are the positions in the current offer. Their number is rounded up, so that the belief is seldom replaced.
    private ContextualBelief? _belief;
    private long _step;

    /// <summary>Makes an agent that has seen nothing yet.</summary>
    /// <param name="policy">By default, predictive sampling.</param>
    /// <param name="model">The goal, and any arms to offer by default, with their features.</param>
    /// <param name="seed">Makes the agent's choices repeatable. By default they are not.</param>
    /// <exception cref="BadInputException">The policy or the model is not valid.</exception>
    public ContextualAgent(BayesianPolicy? policy = null, ContextualModel? model = null, long? seed = null)
    {
        model ??= new ContextualModel();
        model.Check();
        new Field("assume").Require(policy?.Assume is null, "a ContextualAgent always assumes its own model. Leave this out.");
        _policy = (BayesianPolicy)(policy ?? new PredictiveSampling()).Resolve(new Setting(model, Horizon: null), default);
        _goal = model.Goal;
        _rng = new Rng(new StreamKey(seed ?? Random.Shared.NextInt64(), 0, Purpose.Policy));
        _offer = new NamedOffer(model);
        _state = _filter.Prior();
    }

    /// <summary>Chooses an arm. Each decision counts as one step of time.</summary>
    /// <param name="context">What is known of this request, or null.</param>
    /// <param name="arms">The arms on offer. By default, those that the model lists.</param>
    /// <param name="features">Features by arm name. Those given for an arm replace all that the model lists for it.</param>
    /// <exception cref="BadInputException">A value is not valid, or past a limit. The agent is unchanged.</exception>
    public ContextualDecision Decide(object? context, IReadOnlyList<string>? arms = null, object? features = null) =>
        Rank(context, count: 1, arms, features)[0];

    /// <summary>
    /// Chooses different arms for several slots, from the top down. Each is a decision with its own reward, and a step. The
    /// effect of each slot is learned separately from those of the arms.
    /// </summary>
    /// <param name="context">What is known of this request, or null.</param>
    /// <param name="count">How many slots, up to 100. With fewer arms on offer, all are ranked.</param>
    /// <param name="arms">The arms on offer. By default, those that the model lists.</param>
    /// <param name="features">Features by arm name. Those given for an arm replace all that the model lists for it.</param>
    /// <exception cref="BadInputException">A value is not valid, or past a limit. The agent is unchanged.</exception>
    public IReadOnlyList<ContextualDecision> Rank(
        object? context, int count, IReadOnlyList<string>? arms = null, object? features = null)
    {
        new Field("count").RequireBetween(count, 1, ContextLimits.Slots);
        var belief = Present(context, arms, features);
        List<int> remaining = [.. Enumerable.Range(0, _offer.Arms.Count)];
        var ranking = new ContextualDecision[Math.Min(count, remaining.Count)];
        var probabilities = new double[belief.ArmCount];
        for (var slot = 1; slot <= ranking.Length; slot++)
        {
            var turn = new Turn { Rng = _rng, Offered = [.. remaining], Step = _step + 1, Goal = _goal };
            Propensities.Compute(_policy, belief, turn, probabilities);
            var arm = Discrete.Pick(probabilities, _rng.NextDouble());
            ranking[slot - 1] =
                new ContextualDecision(this, _step, _offer.PlayOf(arm, slot), _offer.Arms[arm], probabilities[arm], slot);
            remaining.Remove(arm);
            _step++;
        }

        return ranking;
    }

    /// <summary>
    /// Learns a decision's reward, with the context and at the time of that decision. Rewards may come late and in any order. The
    /// agent learns nothing from a decision without a reward, so report rewards of 0 too.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The reward is not finite, or the decision is another agent's or already has a reward. The agent is unchanged.
    /// </exception>
    public void Observe(ContextualDecision decision, double reward)
    {
        ArgumentNullException.ThrowIfNull(decision);
        if (decision.Agent != this)
            throw new ArgumentException("Another agent made this decision.", nameof(decision));
        if (decision.Play is null)
            throw new ArgumentException("This decision already has a reward.", nameof(decision));

        Learn(decision.Step, reward, decision.Play);
        decision.Play = null;
    }

    /// <summary>Learns from a play that it did not choose, such as a row of a past log, and counts it as one step.</summary>
    /// <param name="context">What was known of that request, or null.</param>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="reward">Its reward.</param>
    /// <param name="features">Its features, under its name.</param>
    /// <exception cref="BadInputException">A value is not valid, or past a limit. The agent is unchanged.</exception>
    /// <exception cref="ArgumentException">The reward is not finite. The agent is unchanged.</exception>
    public void Observe(object? context, string arm, double reward, object? features = null)
    {
        _offer.Read(context, [arm], features);
        Learn(_step, reward, _offer.PlayOf(0, slot: 1));
        _step++;
    }

    /// <summary>
    /// Each arm's expected reward in a context, with its posterior standard deviation as <see cref="Estimate.Se"/>. The agent is
    /// unchanged.
    /// </summary>
    /// <inheritdoc cref="Decide"/>
    public IReadOnlyDictionary<string, Estimate> Predict(
        object? context, IReadOnlyList<string>? arms = null, object? features = null)
    {
        var belief = Present(context, arms, features);
        return _offer.Arms.Index()
            .ToDictionary(arm => arm.Item, arm => new Estimate(belief.Mean(arm.Index), Math.Sqrt(belief.Variance(arm.Index))));
    }

    private ContextualBelief Present(object? context, IReadOnlyList<string>? arms, object? features)
    {
        _offer.Read(context, arms, features);
        var armCount = (int)BitOperations.RoundUpToPowerOf2((uint)_offer.Arms.Count);
        if (_belief?.ArmCount != armCount)
            _belief = new ContextualBelief(armCount, _filter, _policy.Future);
        _belief.Load(_state, _parts, _step);
        _belief.Present(_offer.Encoded);
        return _belief;
    }

    private void Learn(long step, double reward, double[] play)
    {
        RewardChecks.CheckObservation(arm: 0, arms: 1, reward);
        _filter.Update(_state, _parts, step, RewardStatistics.Of(reward), play);
    }
}
