using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Carries out the requests that share one commit. Each is checked in full before it adds an entry, so a refusal changes nothing.
/// </summary>
/// <param name="name">The agent's name.</param>
/// <param name="bandit">The agent, to which each entry is applied at once.</param>
/// <param name="outlook">Its outlook.</param>
/// <param name="found">What the journal has under the ids that the requests name.</param>
internal sealed class Round(string name, Bandit bandit, Outlook outlook, IEnumerable<Entry> found)
{
    // How far ahead a caller's clock may be.
    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(1);

    private readonly Dictionary<(EntryKind Kind, string Id), Entry> _known = found.ToDictionary(entry => (entry.Kind, entry.Id!));

    public List<Entry> Entries { get; } = [];

    /// <summary>The best posterior mean less the chosen arm's, summed over its decisions.</summary>
    public double Regret { get; private set; }

    public Bandit Bandit => bandit;

    private Roster Roster => bandit.Roster;

    // Once a round is enough: no reward in it has been answered yet.
    private Outlook Outlook
    {
        get
        {
            if (field is null)
                bandit.Copy.Refresh(bandit.Time);
            return field ??= outlook;
        }
    }

    public AgentState State() => new()
    {
        Name = name,
        Decisions = bandit.Snapshot.Decisions,
        Rewards = bandit.Snapshot.Rewards,
        Observations = bandit.Snapshot.Observations,
        Arms = Outlook.Arms(),
    };

    public AgentHistory History() => new(
        State(),
        Roster.Description.Model.Kind,
        Roster.Settings.Policy.Kind,
        Roster.Settings.Clock,
        Array.ConvertAll(Roster.Numbers, bandit.Snapshot.Plays.GetValueOrDefault),
        Roster.Numbers,
        [.. bandit.Snapshot.Trail.Glimpses, .. LastStep(), Outlook.Glimpse(bandit.Next.At)]);

    /// <param name="description">A checked description.</param>
    public Change Put(AgentDescription description) =>
        Change(!bandit.Exists, bandit.Exists ? Roster.With(description) : Roster.Of(description));

    public Change PutArm(string arm, JsonNode? parameters, bool isInSeconds)
    {
        var read = Roster.Description.ReadArm(arm, parameters, isInSeconds);
        try
        {
            return Change(!Roster.Has(arm), Roster.With(read));
        }
        catch (BadInputException error) when (error.Place.StartsWith("arms[", StringComparison.Ordinal))
        {
            // The request's body is the arm itself.
            throw new BadInputException(error.Place[(error.Place.IndexOf(']') + 1)..].TrimStart('.'), error.Problem);
        }
    }

    public Change DeleteArm(string arm) => Change(isNew: false, Roster.Without(arm));

    public Decision Decide(DecisionRequest request)
    {
        if (request.Id is not null && _known.TryGetValue((EntryKind.Decision, request.Id), out var first))
            return first.Decision;

        var offered = Offered(request.Arms);
        var features = Features(request.Features, offered);
        var (place, chance, regret) = Outlook.Choose(offered, features);
        var (moment, settings, size) = (bandit.Next, Roster.Settings, Roster.Shared?.Weights.Count ?? 0);
        var due = bandit.Time + (long)settings.RewardWindow.TotalMilliseconds;
        var offer = new Offer(
            request.Arms is null ? null : Array.ConvertAll(offered, arm => Roster.Names[arm]), request.Features);
        var entry = Add(new Entry(moment.Position, EntryKind.Decision, bandit.Time)
        {
            Play = new Play(
                moment,
                Roster.Numbers[place],
                due,
                settings.DefaultReward,
                features?[(place * size)..((place + 1) * size)],
                null),
            Id = request.Id ?? DecisionId.Make(bandit.Time, moment.Position),
            IsNamed = request.Id is not null,
            ArmName = Roster.Names[place],
            Probability = chance,
            Roster = bandit.Snapshot.RosterPosition,
            Detail = offer is (null, null) ? null : JsonSerializer.Serialize(offer, StoredJson.Plain),
        });
        Regret += regret;
        return entry.Decision;
    }

    public RewardStatus[] Reward(Reward[] rewards)
    {
        foreach (var (index, reward) in rewards.Index())
            Roster.Description.CheckReward(reward.Value, Requests.PlaceOf(rewards, index)["value"]);
        return Array.ConvertAll(rewards, Reward);
    }

    public bool Observe(ObservationBatch batch)
    {
        if (batch.Id is not null && _known.ContainsKey((EntryKind.Observation, batch.Id)))
            return false;

        List<Play> plays = [];
        foreach (var observation in batch.Observations)
            plays.Add(PlayOf(observation, plays.Count, plays.Count > 0 ? plays[^1].Moment.At : bandit.Snapshot.LastAt));
        foreach (var (index, play) in plays.Index())
        {
            var id = index == 0 ? batch.Id : null;
            Add(new Entry(play.Moment.Position, EntryKind.Observation, bandit.Time)
            {
                Play = play,
                Id = id,
                IsNamed = id is not null,
                ArmName = batch.Observations[index].Arm,
            });
        }

        return true;
    }

    // On the wall clock the present may lie long after the last step.
    private Glimpse[] LastStep() => bandit.Step > 0 ? [Outlook.Glimpse(bandit.Snapshot.LastAt)] : [];

    private Change Change(bool isNew, Roster roster)
    {
        if (!bandit.Exists || !JsonNode.DeepEquals(roster.Stored.Description, Roster.Stored.Description))
            Add(new(bandit.Snapshot.Position + 1, EntryKind.Change, bandit.Time) { Detail = StoredJson.Write(roster.Stored) });
        return new Change(isNew, State());
    }

    private Entry Add(Entry entry)
    {
        Entries.Add(entry);
        try
        {
            bandit.Apply(entry);
            if (entry.Kind <= EntryKind.Observation && bandit.Snapshot.Trail.IsDue(bandit.Step, bandit.Time))
                bandit.Snapshot.Trail.Add(Outlook.Glimpse(bandit.Snapshot.LastAt), bandit.Time);
        }
        catch (Exception error)
        {
            // It must not pass for a refusal, after which the round would commit an entry that cannot be replayed.
            throw new InvalidOperationException("A checked entry could not be applied.", error);
        }

        if (entry.IsNamed)
            _known[(entry.Kind, entry.Id!)] = entry;
        return entry;
    }

    private RewardStatus Reward(Reward reward)
    {
        if (!_known.TryGetValue((EntryKind.Decision, reward.Decision), out var decision))
            return RewardStatus.Unknown;
        if (decision.Play!.Reward is not null || decision.LateReward is not null)
            return RewardStatus.Duplicate;

        var (isLate, play) = (bandit.Time >= decision.Play.Due, decision.Play with { Reward = reward.Value });
        var kind = isLate ? EntryKind.LateReward : EntryKind.Reward;
        Add(new Entry(bandit.Snapshot.Position + 1, kind, bandit.Time) { Play = play });
        _known[(EntryKind.Decision, reward.Decision)] = decision with { Play = play };
        return isLate ? RewardStatus.Late : RewardStatus.Accepted;
    }

    private int[] Offered(IReadOnlyList<string>? arms) => arms is null
        ? Roster.All
        : [.. arms.Select((arm, index) => Roster.PlaceOf(arm, new Field("arms")[index])).Distinct().Order()];

    private double[]? Features(IReadOnlyDictionary<string, IReadOnlyList<double>>? given, int[] offered)
    {
        var at = new Field("features");
        if (Roster.Shared is not { Weights.Count: var size })
            return given is null ? null : throw NoFeatures(at);

        var features = new double[Roster.Names.Length * size];
        var named = (given ?? new Dictionary<string, IReadOnlyList<double>>())
            .ToDictionary(each => Roster.PlaceOf(each.Key, at), each => each.Value);
        foreach (var place in offered.Union(named.Keys))
        {
            Features(place, named.GetValueOrDefault(place), at[Spelling.Shorten(Roster.Names[place])])
                .CopyTo(features, place * size);
        }

        return features;
    }

    private double[] Features(int place, IReadOnlyList<double>? given, Field at)
    {
        var model = Roster.Shared ?? throw NoFeatures(at);
        var features = given ?? model.Arms[place].Features
            ?? throw at.Error("the arm was listed with no features. Give them here.");
        at.RequireOneEach(features.Count, model.Weights.Count, "weights");
        at.RequireEachBetween(features, -Limits.Reward, Limits.Reward);
        return [.. features];
    }

    private BadInputException NoFeatures(Field at) =>
        at.Error($"the model {Roster.Description.Model.Kind} takes no features. Leave them out, or use linear or logistic.");

    private Play PlayOf(Observation observation, int index, double lastAt)
    {
        var (at, next) = (new Field("observations")[index], bandit.Next);
        var place = Roster.PlaceOf(observation.Arm, at["arm"]);
        Roster.Description.CheckReward(observation.Value, at["value"]);
        var features = Roster.Shared is null && observation.Features is null
            ? null
            : Features(place, observation.Features, at["features"]);

        var isWall = Roster.Settings.Clock == Clock.Wall;
        var moment = new Moment(next.Position + index, next.Step + index, isWall ? next.At : next.Step + index);
        if (observation.At?.ToUnixTimeMilliseconds() / 1000.0 is { } seconds)
        {
            at["at"].Require(
                isWall, """a time needs an agent with "clock": "wall". Leave it out: each observation is one step.""");
            at["at"].Require(seconds <= next.At + Skew.TotalSeconds, "this lies in the future. Check the time and its zone.");
            if (seconds < lastAt)
            {
                var last = DateTimeOffset.UnixEpoch.AddSeconds(lastAt).UtcDateTime;
                throw new ServingException(
                    Refusal.Conflict,
                    $"{at["at"]}: this is before the agent's last step, at {last:O}. Send past data first, oldest first.");
            }

            moment = moment with { At = Math.Min(seconds, next.At) };
        }

        return new Play(moment, Roster.Numbers[place], bandit.Time, null, features, observation.Value);
    }
}
