using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// An agent's belief about all its arms at this moment, and the chances that its policy gives them. Its random numbers are named
/// by the seed and the step, so looking changes nothing, and while the copy is exact, nor does a restart.
/// </summary>
internal sealed class Outlook(Bandit bandit)
{
    // Beliefs keep a mean of 0 just off it, since numbers that small are slow.
    private const double Residue = 1e-140;

    private readonly Rng _rng = new(0);
    private (Roster Roster, double Pace, double[]? Gram) _basis;
    private ServedBelief _belief = null!;
    private double[] _chances = [];

    /// <summary>
    /// Whether the next looks are sure to need no new futures, which take seconds for a Beta prior. Those on the wall clock are
    /// worked out again whenever the pace changes, as any decision may make it do.
    /// </summary>
    public bool IsPrepared =>
        _basis.Roster == bandit.Roster && bandit.Roster.Description is not { Model: ModulatedModel, Settings.Clock: Clock.Wall };

    /// <summary>Draws an arm from the chances, and says by how much its mean falls short of the best.</summary>
    /// <param name="offered">The arms' places, in ascending order.</param>
    /// <param name="features">Every arm's features, where the model has any.</param>
    public (int Place, double Chance, double Regret) Choose(int[] offered, double[]? features)
    {
        Look(offered, features);
        var place = Discrete.Pick(_chances, _rng.NextDouble());
        var (sign, chosen, regret) = (bandit.Roster.Description.Model.Goal.Sign(), _belief.MeanAlone(place), 0.0);
        foreach (var arm in offered)
            regret = arm == place ? regret : Math.Max(regret, sign * (_belief.MeanAlone(arm) - chosen));
        return (place, _chances[place], regret);
    }

    public ArmState[] Arms()
    {
        var roster = bandit.Roster;
        Look(roster.All, roster.ListedFeatures);
        return Array.ConvertAll(roster.All, arm =>
        {
            // Rounding drops the error of going through a rate, which would show a half-life of 50 as 49.99999999999.
            var halfLife = _belief.HalfLife(arm) is { } steps ? (double?)(double)(decimal)(float)Math.Min(steps, 1e20) : null;
            return new ArmState
            {
                Name = roster.Names[arm],
                Mean = Math.Abs(_belief.Mean(arm)) < Residue ? 0 : _belief.Mean(arm),
                Sd = Math.Sqrt(_belief.Variance(arm)),
                DurableSd = Math.Sqrt(_belief.DurableVariance(arm)),
                HalfLife = halfLife,
                HalfLifeSeconds = roster.Settings.Clock == Clock.Wall
                    ? (double?)(decimal?)(float?)(_belief.HalfLife(arm) * _basis.Pace)
                    : null,
                Probability = _chances[arm],
            };
        });
    }

    /// <summary>Its belief about the most played arms, with the clock at this reading.</summary>
    public Glimpse Glimpse(double at)
    {
        var (roster, moment, plays) = (bandit.Roster, bandit.Next with { At = at }, bandit.Snapshot.Plays);
        Prepare(moment, roster.ListedFeatures);
        double Plays(int place) => plays.GetValueOrDefault(roster.Numbers[place]);
        int[] places = [.. roster.All.OrderByDescending(Plays).Take(Trail.MaxArms)];
        return new Glimpse(
            moment,
            bandit.Snapshot.Decisions,
            Array.ConvertAll(places, place => roster.Numbers[place]),
            [.. places.SelectMany(place => new[] { _belief.Mean(place), Math.Sqrt(_belief.Variance(place)), Plays(place) })]);
    }

    private void Prepare(Moment now, double[]? features)
    {
        var (roster, traffic) = (bandit.Roster, bandit.Snapshot.Traffic);
        if (_basis != (roster, traffic.Pace, traffic.Gram))
            Rebuild(roster, traffic);
        Load(roster, now);
        if (features is not null)
            _belief.Present(features);
    }

    private void Look(int[] offered, double[]? features)
    {
        var roster = bandit.Roster;
        Prepare(bandit.Next, features);
        _rng.Reset(new StreamKey(roster.Settings.Seed!.Value, bandit.Step, Purpose.Policy));
        var turn = new Turn { Rng = _rng, Offered = offered, Step = bandit.Step + 1, Goal = roster.Description.Model.Goal };
        Chances.Of(roster.Settings.Policy, _belief, turn, roster.Settings.MinProbability, _chances);
    }

    private void Rebuild(Roster roster, Traffic traffic)
    {
        var model = roster.Shared is { } shared ? shared with { SeenGram = traffic.Gram } : roster.Description.Model;
        if (roster.Settings.Clock == Clock.Wall)
            model = ((IServedModel)model).Paced(traffic.Pace);
        _belief = (ServedBelief)model.CreateBelief((roster.Settings.Policy as BayesianPolicy)?.Future ?? default);
        (_basis, _chances) = ((roster, traffic.Pace, traffic.Gram), new double[roster.Names.Length]);
    }

    private void Load(Roster roster, Moment now)
    {
        var copy = bandit.Copy;
        if (roster.Shared is not null)
        {
            bandit.Learner.Project(copy.Tracks[0].Current, now.At, _belief, 0);
            return;
        }

        Span<long> idle = stackalloc long[roster.Numbers.Length];
        for (var arm = 0; arm < idle.Length; arm++)
        {
            var posterior = copy.Tracks[roster.Numbers[arm]].Current;
            bandit.Learner.Project(posterior, now.At, _belief, arm);

            // An arm whose rewards are on their way is not neglected. Otherwise every arm would seem so while rewards are slow.
            var chosen = bandit.Snapshot.Chosen.GetValueOrDefault(roster.Numbers[arm]);
            idle[arm] = now.Step - Math.Max(posterior.Moment.Step, chosen.Position > copy.Unsettled.After ? chosen.Step : 0);
        }

        _belief.Age(now.Step, idle);
    }
}
