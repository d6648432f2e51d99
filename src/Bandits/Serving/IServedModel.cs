namespace PsOrleans.Bandits;

/// <summary>A model whose belief is a <see cref="ServedBelief"/>, and whose arms can change while it is served.</summary>
internal interface IServedModel
{
    IReadOnlyList<Arm> ListedArms { get; }

    /// <summary>The same model with other arms, of the type that it lists.</summary>
    Model WithArms(IEnumerable<Arm> arms);

    /// <summary>
    /// The same half-lives, in steps that are so many of this model's. States pass between all paces of a model.
    /// </summary>
    Model Paced(double steps);
}
