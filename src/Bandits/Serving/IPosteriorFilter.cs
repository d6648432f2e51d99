namespace PsOrleans.Bandits;

/// <summary>
/// The arithmetic of a posterior, an arm's or the joint one of all arms, on the numbers that a server keeps and stores. One
/// filter serves many posteriors in turn. Times are in the unit of the agent's clock. Most models derive from
/// <see cref="PosteriorFilter"/>.
/// </summary>
internal interface IPosteriorFilter
{
    PartLayout Parts => PartLayout.None;

    double[] Prior();

    /// <summary>Drifts a posterior to the time of some rewards, and conditions it on them, in place.</summary>
    /// <param name="state">The posterior.</param>
    /// <param name="parts">Its parts, if it has any.</param>
    /// <param name="armId">The played arm.</param>
    /// <param name="time">When they were played.</param>
    /// <param name="rewards">One reward, or several.</param>
    /// <param name="context">What <see cref="ContextEncoder"/> gave for the played arm. It is empty if there is none.</param>
    void Update(
        Span<double> state,
        IPosteriorParts parts,
        int armId,
        FilterTime time,
        in RewardStatistics rewards,
        ReadOnlySpan<double> context);

    /// <summary>Conditions on a reward from before the posterior's time. Only a model with contexts is asked to.</summary>
    /// <param name="state">The posterior.</param>
    /// <param name="parts">Its parts, if it has any.</param>
    /// <param name="time">When the reward's arm was played, and how long before the posterior's time that was.</param>
    /// <param name="rewards">The reward.</param>
    /// <param name="earlier">The provisional reward that it replaces, if any.</param>
    /// <param name="context">Its context.</param>
    void UpdateLate(
        Span<double> state,
        IPosteriorParts parts,
        (double At, double Age) time,
        in RewardStatistics rewards,
        double? earlier,
        ReadOnlySpan<double> context) => throw new NotSupportedException();

    /// <summary>The state that a belief should read after some time. It holds until the filter is next used.</summary>
    double[] Drifted(double[] state, double elapsed) => state;

    /// <summary>The state that keeps what a filter of the same type, with other parameters, had learned.</summary>
    double[] Inherit(IPosteriorFilter earlier, double[] earlierState, double elapsed) => earlierState;
}

/// <summary>How a joint posterior uses <see cref="IPosteriorParts"/>.</summary>
internal enum PartLayout
{
    None,

    /// <summary>Each played arm has a part under its id, which goes when the arm is removed.</summary>
    ByArm,

    /// <summary>The filter numbers the parts as it likes.</summary>
    ByFilter,
}

/// <param name="At">The reading of the agent's clock.</param>
/// <param name="Elapsed">The time since the posterior's last update, which is never negative.</param>
internal readonly record struct FilterTime(double At, double Elapsed);

/// <summary>A posterior as a belief reads it. The belief may keep the arrays, and must not change them.</summary>
/// <param name="State">What <see cref="IPosteriorFilter.Drifted"/> gave.</param>
/// <param name="ArmStates">
/// Each arm's part by its index, or null before its first reward. Empty if the model has no such parts.
/// </param>
/// <param name="Parts">All its parts, if it has any.</param>
/// <param name="At">The reading of the agent's clock.</param>
internal readonly record struct PosteriorView(double[] State, double[]?[] ArmStates, IPosteriorParts Parts, double At);
