namespace PsOrleans.Tests;

/// <summary>
/// A model that the server has never heard of, with a context of its own, is served with no change to the engine.
/// </summary>
public sealed class OwnModelTests(OwnModelTests.Host served) : IClassFixture<OwnModelTests.Host>
{
    private Api Api => served.Api;

    [Fact]
    public async Task A_model_with_its_own_context_is_served()
    {
        var agent = await Api.Create("{ model: by-segment, arms: [a, b], seed: 1 }");
        static object In(int segment) => new { features = new { segment = new[] { segment } } };
        (await Api.Post($"{agent}/decisions", In(7))).IsProblem(400, "features.segment", "0 or 1");

        // Arm a pays in segment 0, and arm b in segment 1.
        List<bool> wasRight = [];
        for (var step = 0; step < 200; step++)
        {
            var segment = step % 2;
            var decision = await Api.Decide(agent, In(segment));
            wasRight.Add(decision.Arm == (segment == 0 ? "a" : "b"));
            await Api.Reward(agent, decision.Id, wasRight[^1] ? 10 : -10);
            if (step == 100)
            {
                await (await served.Grain(agent)).Checkpoint();
                await served.Restart();
            }
        }

        // One reward parts the arms by five standard deviations, so only the first decision of each segment is a guess.
        Assert.DoesNotContain(false, wasRight[2..]);
        var rightInFirstSegment = wasRight.Where((_, step) => step % 2 == 0).Count(right => right);
        Assert.Equal(10.0 * rightInFirstSegment / (1 + rightInFirstSegment), (await Api.Get(agent)).Arms("mean")[0], 1e-9);
    }

    public sealed class Host : Served
    {
        internal override Silo.ServerOptions Options => base.Options with { Catalog = Catalog.BuiltIn.WithModel<SegmentModel>() };
    }

    /// <summary>Each arm has a fixed mean in each of two segments, with a standard normal prior and noise.</summary>
    [Kind("by-segment")]
    private sealed record SegmentModel : Model, IServedModel
    {
        public required IReadOnlyList<Arm> Arms { get; init; }

        public override int ArmCount => Arms.Count;

        public override bool HasEnvironment => false;

        public override bool HasBelief => true;

        public IReadOnlyList<Arm> ListedArms => Arms;

        public override IReadOnlyList<string> ArmNames() => Arms.Names();

        public Model WithArms(IEnumerable<Arm> arms) => this with { Arms = [.. arms] };

        public IPosteriorFilter CreateFilter(bool isWallClock) => new SegmentFilter();

        public ServedBelief CreateServedBelief(Future future, TrafficForecast traffic) => new SegmentBelief(ArmCount);

        public ContextEncoder CreateContextEncoder(ArmLookup arms) => new SegmentEncoder();

        protected override void CheckParameters(Field at) => Arms.Check(at["arms"], (_, _) => { });
    }

    private sealed class SegmentEncoder : ContextEncoder
    {
        public override double[] DefaultContext => [0];

        public override double[] EncodeDecision(RawContext request, int[] offered) =>
            Checked(request.Features?.GetValueOrDefault("segment"), new Field("features")["segment"]);

        public override double[] EncodeObservation(int armIndex, RawObservation observation, Field at) =>
            Checked(observation.Features, at["features"]);

        private static double[] Checked(IReadOnlyList<double>? segment, Field at) =>
            segment is [0 or 1] ? [.. segment] : throw at.Error("give a list of one segment, 0 or 1.");
    }

    /// <summary>Its state is the count and the sum of the rewards in each segment.</summary>
    private sealed class SegmentFilter : PosteriorFilter
    {
        private readonly double[] _state = new double[4];

        public override int StateSize => _state.Length;

        public override void Reset() => Array.Clear(_state);

        public override void Load(ReadOnlySpan<double> state) => state.CopyTo(_state);

        public override void Save(Span<double> state) => _state.CopyTo(state);

        public override void Drift(double elapsed)
        {
        }

        public override void Update(in RewardStatistics rewards, ReadOnlySpan<double> context)
        {
            var first = 2 * (int)context[0];
            _state[first] += rewards.Count;
            _state[first + 1] += rewards.Count * rewards.Mean;
        }
    }

    private sealed class SegmentBelief(int arms) : ServedBelief(arms)
    {
        private readonly double[][] _states = new double[arms][];
        private int _first;

        public override double Mean(int arm) => _states[arm][_first + 1] * Variance(arm);

        public override double Variance(int arm) => 1 / (1 + _states[arm][_first]);

        public override double DurableVariance(int arm) => Variance(arm);

        public override double NoiseVariance(int arm) => 1;

        public override void Present(ReadOnlySpan<double> features) => _first = 2 * (int)features[0];

        // A server learns through the filter, and only reads the belief.
        public override void Reset() => throw new NotSupportedException();

        protected internal override void Update(int arm, double reward) => throw new NotSupportedException();

        protected internal override void Drift(double steps) => throw new NotSupportedException();

        public override void Load(int index, in PosteriorView posterior) => _states[index] = [.. posterior.State];
    }
}
