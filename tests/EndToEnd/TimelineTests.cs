using PsOrleans.Contracts;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>The axis of the dashboard's charts, where the first release stored some samples with no dates.</summary>
public sealed class TimelineTests
{
    private const int SampleCount = 10;
    private const int DecisionsPerSample = 100;
    private const long MillisecondsPerSample = 60_000;

    [Theory]
    [InlineData(0, false, 0, 540)]
    [InlineData(3, false, 180, 540)]
    [InlineData(3, true, 0, 900)]
    [InlineData(8, false, 0, 900)]
    public void It_goes_by_date_once_stored_samples_have_dates(int undated, bool isByDecision, double start, double end)
    {
        var samples = Enumerable.Range(0, SampleCount).Select(index =>
        {
            var decisions = DecisionsPerSample * index;
            return new BeliefSample(new LogicalTime(decisions, decisions, decisions), decisions, [], [])
            {
                WallTime = index < undated ? null : MillisecondsPerSample * index,
            };
        });
        var state = new AgentState { Name = "shop", Decisions = 0, Rewards = 0, Observations = 0, Arms = [] };
        var history = new AgentHistory(state, "auto", "ps", Clock.Decisions, [], [], [.. samples]);

        var timeline = new Timeline(history, new AgentQuery(state.Name, IsByDecision: isByDecision));

        Assert.Equal((start, end), (timeline.Axis.Low, timeline.Axis.High));
        Assert.Equal(start > 0, timeline.OmitsUndated);
    }
}
