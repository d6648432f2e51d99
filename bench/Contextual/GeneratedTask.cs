using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>How a score becomes a reward.</summary>
internal enum Outcome
{
    /// <summary>A click, with the score as its log-odds.</summary>
    Click,

    /// <summary>The same, times a log-normal order.</summary>
    Revenue,

    /// <summary>The score plus a standard normal.</summary>
    Normal,

    /// <summary>Minus a log-normal time.</summary>
    Latency,

    /// <summary>1 for the arm with the best score, and 0 for the others.</summary>
    Label,

    /// <summary>The first arm earns nothing. The others earn 1, or lose 10 where their score is negative.</summary>
    Gamble,
}

/// <summary>A task in which an arm's score is a sum of random effects of the context's fields.</summary>
/// <param name="Name">Its name in results.</param>
/// <param name="Outcome">What the rewards are.</param>
/// <param name="Level">The average score.</param>
/// <param name="Effect">The standard deviation of each field's effect on an arm.</param>
internal sealed record GeneratedTask(string Name, Outcome Outcome, double Level, double Effect)
{
    private const int Topics = 6;
    private const int Users = 3_000;

    public static GeneratedTask[] All { get; } =
    [
        new("rare-clicks", Outcome.Click, -5, 0.5) { Rows = 60_000, Arms = 16, Categories = 2, Irrelevant = 3 },
        new("revenue", Outcome.Revenue, -3.5, 0.5) { Rows = 30_000, Categories = 2, Numbers = 1 },
        new("linear", Outcome.Normal, 0, 2) { Rows = 5_000, Categories = 0, Numbers = 10 },
        new("weak", Outcome.Normal, 0, 0.1) { Rows = 20_000 },
        new("skewed", Outcome.Click, -2, 0.7) { Categories = 0, Numbers = 3, IsSkewed = true },
        new("irrelevant", Outcome.Click, -2, 0.6) { Arms = 4, Irrelevant = 60 },
        new("interactions", Outcome.Click, -2, 0.5) { Interaction = 1 },
        new("articles", Outcome.Click, -3, 0.5) { Arms = 8, ArmLife = 2_000, Irrelevant = 3 },
        new("drifting", Outcome.Latency, 4, 0.3) { Rows = 10_000, Numbers = 1, HalfLife = 1_500 },
        new("fickle", Outcome.Click, -1.5, 0.8) { Categories = 1, HalfLife = 500 },
        new("labels", Outcome.Label, 0, 1) { Rows = 6_000, Arms = 10, Numbers = 8, IsSkewed = true },
        new("gamble", Outcome.Gamble, 0.5, 1) { Rows = 8_000, Arms = 2, Categories = 5, Irrelevant = 10 },
        new("users", Outcome.Click, -1.5, 0.3) { Rows = 30_000, Arms = 3, UserEffect = 1 },
        new("no-effect", Outcome.Click, -3, 0.3) { Rows = 30_000, Categories = 0, Irrelevant = 10 },
    ];

    public int Rows { get; init; } = 15_000;

    public int Arms { get; init; } = 5;

    /// <summary>How many fields of text matter. They have 3, 5, 7 and so on values.</summary>
    public int Categories { get; init; } = 3;

    /// <summary>How many numbers matter.</summary>
    public int Numbers { get; init; }

    /// <summary>Whether numbers are log-normal, and matter through their logarithms and the squares of those.</summary>
    public bool IsSkewed { get; init; }

    /// <summary>How many fields do not matter. Every fourth is a number.</summary>
    public int Irrelevant { get; init; } = 5;

    /// <summary>The effect of the first two fields together, which no sum of single fields gives.</summary>
    public double Interaction { get; init; }

    /// <summary>The effect of a user's id. Some users come often, and most rarely.</summary>
    public double UserEffect { get; init; }

    /// <summary>Of every effect, in rows.</summary>
    public double HalfLife { get; init; } = double.PositiveInfinity;

    /// <summary>If given, an arm is replaced after so many rows, and the fields' effects are those of its topic.</summary>
    public int? ArmLife { get; init; }

    public IEnumerable<(JsonObject Context, Offer[] Offers)> Generate(int seed)
    {
        var rng = new Rng(seed);
        var effects = new RandomEffects(HalfLife, rng);
        for (var row = 0; row < Rows; row++)
        {
            var context = new JsonObject();
            var terms = DrawContext(context, rng);
            var arms = Enumerable.Range(0, Arms).Select(place => ArmAt(place, row)).ToArray();
            double ScoreOf(int owner) => terms.Sum(term => term.Size * effects.At(term.Field, term.Value, owner, row));

            // The owner −1 has effects that all arms share, and those below it have each arm's own level.
            var shared = Level + (ScoreOf(-1) / 2);
            var scores = Array.ConvertAll(
                arms, arm => shared + ScoreOf(arm.Owner) + (Effect * effects.At(0, 0, -2 - arm.Id, row)));
            yield return (context, [.. arms.Select((arm, place) => OfferOf(arm.Id, arm.Owner, scores, place, rng))]);
        }
    }

    private (int Id, int Owner) ArmAt(int place, int row)
    {
        if (ArmLife is not { } life)
            return (place, place);
        var id = place + (Arms * ((row + (place * life / Arms)) / life));
        return (id, (int)(Term.Combine(0, (ulong)id) % Topics));
    }

    private List<(int Field, int Value, double Size)> DrawContext(JsonObject context, Rng rng)
    {
        List<(int Field, int Value, double Size)> terms = [];
        for (var field = 0; field < Categories; field++)
        {
            var value = rng.Next(3 + (2 * field));
            context[$"text{field}"] = $"v{value}";
            terms.Add((terms.Count, value, Effect));
        }

        if (Interaction > 0)
            terms.Add((terms.Count, terms[0].Value + (3 * terms[1].Value), Interaction));

        for (var field = 0; field < Numbers; field++)
        {
            var normal = rng.NextNormal();
            context[$"number{field}"] = IsSkewed ? Math.Exp(5 + ((1 + (field % 3)) * normal)) : 50 + (10 * normal);
            terms.Add((terms.Count, 0, Effect * normal));
            if (IsSkewed)
                terms.Add((terms.Count, 0, Effect * ((normal * normal) - 1) / 3));
        }

        if (UserEffect > 0)
        {
            var user = (int)Math.Pow(Users, rng.NextDouble());
            context["user"] = $"u{user}";
            terms.Add((terms.Count, user, UserEffect));
        }

        for (var field = 0; field < Irrelevant; field++)
            context[$"other{field}"] = field % 4 == 3 ? Math.Exp(rng.NextNormal()) : $"v{rng.Next(2 + (field % 9))}";

        return terms;
    }

    private Offer OfferOf(int id, int owner, double[] scores, int place, Rng rng)
    {
        var score = scores[place];
        var chance = 1 / (1 + Math.Exp(-score));
        var (mean, reward) = Outcome switch
        {
            Outcome.Click => (chance, rng.NextBernoulli(chance)),
            Outcome.Revenue => (40 * chance, 40 * rng.NextBernoulli(chance) * Math.Exp(rng.NextNormal() - 0.5)),
            Outcome.Normal => (score, score + rng.NextNormal()),
            Outcome.Latency => (-Math.Exp(score), -Math.Exp(score + (0.6 * rng.NextNormal()) - 0.18)),
            Outcome.Label => Certain(score == scores.Max() ? 1 : 0),
            _ => Certain(place == 0 ? 0 : score > 0 ? 1 : -10),
        };
        var features = ArmLife is null ? null : new JsonObject { ["topic"] = $"t{owner}", ["words"] = 200 + (id * 7919 % 1_000) };
        return new Offer($"arm{id}", features, reward, mean);

        static (double, double) Certain(double value) => (value, value);
    }

    /// <summary>Standard normal AR(1) processes, each drawn when it is asked for.</summary>
    private sealed class RandomEffects(double halfLife, Rng rng)
    {
        private readonly Dictionary<(int, int, int), (double Value, int Row)> _effects = [];

        public double At(int field, int value, int owner, int row)
        {
            var isKnown = _effects.TryGetValue((field, value, owner), out var last);
            var kept = isKnown ? Math.Pow(0.5, (row - last.Row) / halfLife) : 0;
            var effect = kept == 1 ? last.Value : (kept * last.Value) + (Math.Sqrt(1 - (kept * kept)) * rng.NextNormal());
            _effects[(field, value, owner)] = (effect, row);
            return effect;
        }
    }
}
