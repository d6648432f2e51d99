using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// What a <see cref="Model"/> implements to be served. The server knows models by this interface alone. It learns through a
/// <see cref="IPosteriorFilter"/>, decides from a <see cref="ServedBelief"/>, and reads requests with a
/// <see cref="ContextEncoder"/>.
/// </summary>
internal interface IServedModel
{
    /// <summary>The arms, as the description lists them.</summary>
    IReadOnlyList<Arm> ListedArms { get; }

    /// <summary>The type of those arms.</summary>
    Type ArmType => ListedArms[0].GetType();

    /// <summary>
    /// Whether it learns from named context and features. It then also ranks arms, and takes arms that it does not list.
    /// </summary>
    bool TakesNamedContext => false;

    /// <summary>The named features that each arm is listed with, if it takes named context.</summary>
    IReadOnlyList<JsonObject?> ListedFeatures => [];

    /// <summary>Whether all arms share one posterior. Otherwise each has its own.</summary>
    bool HasJointPosterior => false;

    /// <summary>Whether a belief or a filter may take seconds to prepare, as for a new pace of traffic.</summary>
    bool IsSlowToPrepare => false;

    /// <summary>Whether a decision or a reward may take a millisecond or more, even among few arms.</summary>
    bool HasSlowSteps => false;

    /// <summary>The same model with other arms, of the type that it lists.</summary>
    Model WithArms(IEnumerable<Arm> arms);

    /// <summary>The model with the defaults that hold for serving, before it is checked.</summary>
    Model WithServingDefaults() => (Model)this;

    /// <summary>Refuses parameters that count steps, which the wall clock does not have.</summary>
    void CheckForWallClock(Field at)
    {
    }

    /// <summary>Why a running agent cannot change to another model of this kind, or null if it can.</summary>
    string? ConflictWith(Model replacement) => null;

    /// <summary>
    /// The model of one posterior, which is stored with it. It holds only what the posterior depends on, so that no other
    /// edit counts as a change of it.
    /// </summary>
    /// <param name="arm">The posterior's arm, or any arm where the posterior is joint.</param>
    Model PosteriorModel(Arm arm) => WithArms([arm with { Name = null }]);

    /// <summary>Makes the filter of a model that <see cref="PosteriorModel"/> gave.</summary>
    /// <param name="isWallClock">Whether time counts in seconds. Otherwise it counts in decisions.</param>
    IPosteriorFilter CreateFilter(bool isWallClock);

    /// <summary>
    /// Turns the posteriors that the first release stored for each arm, with their times, into a joint one with a part for each.
    /// </summary>
    /// <param name="arms">The stored states.</param>
    /// <param name="firstAt">About when the agent's first step was.</param>
    (double[] State, double[]?[] ArmStates) JoinArmPosteriors(IReadOnlyList<(double[]? State, double At)> arms, double firstAt) =>
        throw new NotSupportedException();

    /// <summary>Makes the belief about all arms, into which the posteriors are loaded for each decision.</summary>
    ServedBelief CreateServedBelief(Future future, TrafficForecast traffic);

    /// <summary>Creates the encoder of requests' contexts. By default, a request with features is refused.</summary>
    ContextEncoder CreateContextEncoder(ArmLookup arms) => new NoContextEncoder(((Model)this).Kind);
}

/// <summary>What an agent expects of future requests, from which it judges how long information will last.</summary>
/// <param name="SecondsPerStep">The time between decisions on the wall clock, or null where time counts in decisions.</param>
/// <param name="ContextSummary">
/// The mean of <see cref="ContextEncoder.AddToSummary"/>, or null if no request had a context.
/// </param>
internal readonly record struct TrafficForecast(double? SecondsPerStep, double[]? ContextSummary);
