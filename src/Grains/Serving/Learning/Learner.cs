using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Works the library's beliefs on posteriors. An arm grain and its agent use the same steps, and so get the same bits.
/// </summary>
internal sealed class Learner(Clock clock)
{
    // More than any agent uses at once.
    private const int MaxLaws = 3 * Limits.AgentArms;

    private readonly Dictionary<string, ServedBelief> _beliefs = [];

    /// <summary>A model's prior, as its first lesson gives it.</summary>
    public Posterior Start(in Lesson first) =>
        new() { Law = first.Law!, Moment = first.Moment, State = Prior(first.Law!).Saved() };

    /// <summary>Takes in a lesson, unless the posterior is already past it.</summary>
    /// <param name="posterior">Changed in place.</param>
    /// <param name="lesson">The lesson.</param>
    /// <param name="pooled">Rewards that stand in for the lesson's one.</param>
    public void Learn(Posterior posterior, in Lesson lesson, PooledRewards? pooled = null)
    {
        if (lesson.Moment.Position <= posterior.Moment.Position)
            return;

        var belief = Advanced(posterior, lesson.Moment.At);
        if (lesson.Law is { } law)
        {
            // The belief that is kept for a law cannot inherit from itself.
            var heir = law == posterior.Law ? Create(law) : Prior(law);
            heir.Inherit(belief);
            (posterior.Law, posterior.State) = (law, heir.Saved());
        }
        else
        {
            if (lesson.Features is { } features)
                belief.Present(features);
            if (pooled is { Count: > 1 } rewards)
                belief.Update(rewards);
            else
                belief.Update(0, lesson.Reward);
            belief.Save(posterior.State);
        }

        posterior.Moment = lesson.Moment with { At = Math.Max(posterior.Moment.At, lesson.Moment.At) };
    }

    /// <summary>Gives an arm of a belief the state that a posterior has drifted to by a time.</summary>
    public void Project(Posterior posterior, double at, ServedBelief belief, int arm) =>
        belief.LoadDrifted(arm, posterior.State, Belief(posterior.Law), Since(posterior, at));

    private static double Since(Posterior posterior, double at) => Math.Max(0, at - posterior.Moment.At);

    private ServedBelief Advanced(Posterior posterior, double at)
    {
        var belief = Belief(posterior.Law);
        belief.Load(0, posterior.State);
        belief.Advance(Since(posterior, at));
        return belief;
    }

    private ServedBelief Prior(string law)
    {
        var belief = Belief(law);
        belief.Reset();
        return belief;
    }

    private ServedBelief Belief(string law)
    {
        if (_beliefs.TryGetValue(law, out var belief))
            return belief;
        if (_beliefs.Count >= MaxLaws)
            _beliefs.Clear();
        return _beliefs[law] = Create(law);
    }

    private ServedBelief Create(string law)
    {
        var model = DescriptionReader.ReadWritten<Model>(law);
        return (ServedBelief)(clock == Clock.Wall ? ((IServedModel)model).Paced(1) : model).CreateBelief();
    }
}
