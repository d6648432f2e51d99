using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says what other policies would have earned on a log, and whether personalising would pay.</summary>
internal sealed class EvaluationSentences(FileAnalysis analysis, LogEvaluation evaluation, IReadOnlyList<Policy> policies)
{
    private readonly Terms _terms = analysis.Terms;
    private readonly double _sign = analysis.Goal.Sign();

    // The policy to report is chosen without regard to its result, since the best of several estimates is biased upwards.
    private readonly int _agent = Enumerable.Range(0, policies.Count).MinBy(index => Preference(policies[index]));

    private Evaluation Agent => evaluation.Policies[_agent];

    private bool IsReliable => Agent is { Warning: null, Dr.Se: >= 0 };

    public Conclusion Conclude() => new(new ArmSentences(analysis).All(), Policies(), [Context()], [Advice()]);

    private static int Preference(Policy policy) =>
        policy switch { PredictiveSampling => 0, FixedArm => 2, UniformRandom => 3, _ => 1 };

    private Gap GapOf(Estimate difference) => new(difference.Mean, Estimate.Reach95((long)evaluation.Plays) * difference.Se);

    private IEnumerable<string?> Policies()
    {
        var name = policies[_agent] is UniformRandom or FixedArm ? $"the policy {Agent.Policy}" : $"an agent ({Agent.Policy})";
        var logged = $"The log averages {_terms.Value(evaluation.Logged.Mean)}";
        if (!IsReliable)
        {
            yield return $"{logged}, and cannot tell what {name} would have earned.";
            yield return Agent.Warning;
            yield break;
        }

        yield return $"{logged}, and {name} would have averaged {_terms.Value(Agent.Dr!.Value.Mean)}.";
        var even = policies.ToList().FindIndex(policy => policy is UniformRandom);
        if (even >= 0 && even != _agent)
        {
            yield return evaluation.Policies[even] is { Warning: null, Dr: { } reward }
                ? $"That is {Compare(evaluation.Difference(_agent, even)!.Value, "an even split", reward.Mean)}."
                : "The log plays some arms too seldom to tell what an even split would have earned.";
        }

        // Where the log is itself an even split, its own average says nothing more.
        if (even < 0 || even == _agent || analysis.History.IsWeighted)
            yield return $"It is {Compare(Agent.OverLogged!.Value, "the log", evaluation.Logged.Mean)}.";
    }

    private string Compare(Estimate difference, string other, double baseline)
    {
        var gap = GapOf(difference);
        if (Math.Abs(gap.Mean) + gap.HalfWidth <= Terms.RoundingError * Math.Abs(baseline))
            return $"the same as {other}";
        var size = _terms.Difference(gap with { Mean = Math.Abs(gap.Mean) });
        var worth = gap.IsClear ? GainSentences.Size(analysis, gap.Mean, baseline, evaluation.Plays) : ", which may be chance";
        return $"{(gap.Mean > 0 ? "above" : "below")} {other} by {size}{worth}";
    }

    private string? Context()
    {
        if (evaluation.Personalising is not { } context)
            return null;
        if (!context.IsReliable)
            return "The log cannot tell whether personalising would pay: too few of its plays match the policies' choices.";

        var plain = evaluation.Policies.First(each => each.Policy == context.Against).Dr!.Value.Mean;
        var comparison = $"with the context, {context.Policy} is "
            + Compare(context.Difference, $"the best policy that ignores it ({context.Against})", plain);
        return context.Pays
            ? $"Personalising would pay: {comparison}."
            : $"The log shows no gain from personalising: {comparison}.";
    }

    private string Advice()
    {
        if (evaluation.Personalising is { Pays: true })
            return Phrases.ServeContextual;
        if (!IsReliable)
            return "Next, log more plays, with a floor under every arm's probability, and evaluate again.";
        return _sign * GapOf(Agent.OverLogged!.Value).InHalfWidths > 1
            ? Phrases.RunFit
            : "The log gives no clear reason to change policy. Next, run fit on it to see whether the arms drift.";
    }
}
