namespace PsOrleans.Bandits;

/// <summary>The paper's bounds, each per step as measured regret is. Information is in nats.</summary>
public static class RegretBounds
{
    /// <summary>Any policy's foresight regret is at most √(ΣΓₜ · ΣΔₜ) / T.</summary>
    /// <param name="ratios">Γₜ for each step, as from <see cref="Information.Ratio"/>.</param>
    /// <param name="information">Δₜ for each step, as from <see cref="Information.Predictive"/>.</param>
    public static double General(IReadOnlyList<double> ratios, IReadOnlyList<double> information)
    {
        ArgumentNullException.ThrowIfNull(ratios);
        ArgumentNullException.ThrowIfNull(information);
        ArgumentOutOfRangeException.ThrowIfNotEqual(ratios.Count, information.Count);
        return Math.Sqrt(ratios.Average() * information.Average());
    }

    /// <summary>Predictive sampling's foresight regret is at most √(2Kσ²·ΣΔₜ / T), since its Γₜ is at most 2Kσ².</summary>
    /// <param name="arms">K.</param>
    /// <param name="subGaussian">
    /// σ, for which every reward's posterior distribution is sub-Gaussian: ½ for rewards from 0 to 1.
    /// </param>
    /// <param name="information">Δₜ for each step, as from <see cref="Information.Predictive"/>.</param>
    public static double PredictiveSampling(int arms, double subGaussian, IReadOnlyList<double> information)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(arms);
        return subGaussian * Math.Sqrt(2.0 * arms * information.Average());
    }

    /// <summary>
    /// Predictive sampling's bound on a modulated bandit: √(½K(I(θ₂; θ₁) + (T − 1)·I(θ₃; θ₂ | θ₁)) / T). A Beta prior makes it
    /// infinite, unless every step redraws it.
    /// </summary>
    public static double Modulated(ModulatedModel model, long horizon) => Modulated(model, horizon, (redraw, weights) =>
    {
        // The entropy of θ given its value some steps before, when this is the probability that it was not redrawn.
        double After(double kept) =>
            weights.Sum(from => from * (Discrete.XLogX((1 - kept) * from) - Discrete.XLogX(kept + ((1 - kept) * from))))
            - weights.Sum(to => Discrete.XLogX((1 - kept) * to));
        return (After(0) - After(1 - redraw), After((1 - redraw) * (1 - redraw)) - After(1 - redraw));
    });

    /// <summary>
    /// A looser form of <see cref="Modulated(ModulatedModel, long)"/>, in entropies: each arm adds (1 − q)H(θ) at first and 2H(q)
    /// + q(1 − q)H(θ) at each later step.
    /// </summary>
    public static double ModulatedByEntropy(ModulatedModel model, long horizon) => Modulated(model, horizon, (redraw, weights) =>
    {
        var entropy = -weights.Sum(Discrete.XLogX);
        return ((1 - redraw) * entropy, (2 * Discrete.Entropy(redraw)) + (redraw * (1 - redraw) * entropy));
    });

    /// <summary>
    /// Rexp3's dynamic regret is at most an unknown constant times (K ln K · V/T)^⅓, with V the expected variation.
    /// </summary>
    /// <exception cref="BadInputException">The model is not valid, or does not know its variation.</exception>
    public static double Rexp3(Model model, long horizon)
    {
        Check(model, horizon);
        var variation = model.VariationOver(horizon)
            ?? throw new Field("model").Error($"a {model.Kind} does not say how fast it drifts.");
        return Math.Cbrt(model.ArmCount * Math.Log(model.ArmCount) * variation.Total / horizon);
    }

    /// <summary>A lower bound on the regret of random play, with one known arm and one whose mean is 0 or 1.</summary>
    /// <param name="known">The known arm's mean.</param>
    public static double RandomAtLeast(double known)
    {
        new Field(nameof(known)).RequireBetween(known, 0, 1);
        return Math.Abs(known - 0.5) / 2;
    }

    /// <summary>
    /// A lower bound on the regret of Thompson sampling on that bandit: p − (p + q/2)(1 − q/2), or 0 if that is negative.
    /// </summary>
    /// <param name="known">The known arm's mean, p, which is less than 1.</param>
    /// <param name="redraw">The probability, q, that a step redraws the other arm's mean.</param>
    public static double ThompsonAtLeast(double known, double redraw)
    {
        new Field(nameof(known)).RequireBetween(known, 0, Math.BitDecrement(1));
        new Field(nameof(redraw)).RequireBetween(redraw, 0, 1);
        return Math.Max(0, known - ((known + (redraw / 2)) * (1 - (redraw / 2))));
    }

    private static double Modulated(
        ModulatedModel model,
        long horizon,
        Func<double, double[], (double First, double Later)> information)
    {
        Check(model, horizon);
        var total = model.Arms.Where(arm => arm.RedrawProbability < 1).Sum(arm =>
        {
            if (arm.Prior.Beta is not null)
                return double.PositiveInfinity;
            var (first, later) = information(arm.RedrawProbability, Support.Of(arm).Weights);
            return (arm.Count ?? 1) * (first + ((horizon - 1) * later));
        });
        return Math.Sqrt(model.ArmCount * Math.Max(0, total) / (2 * horizon));
    }

    private static void Check(Model model, long horizon)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.Check();
        new Field(nameof(horizon)).RequireBetween(horizon, 1, Limits.Horizon);
    }
}
