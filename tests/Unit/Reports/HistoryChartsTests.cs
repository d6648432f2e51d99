using PsOrleans.Reports;

namespace PsOrleans.Tests;

public sealed class HistoryChartsTests
{
    // At three rows to a point, 121 rows leave one over, and 122 leave two.
    [Theory]
    [InlineData(121, 3)]
    [InlineData(122, 6)]
    public void A_few_rows_that_are_left_over_get_no_point_of_their_own(int rows, double lastPoint)
    {
        var rewards = new double[rows];
        rewards[^1] = 12;
        var analysis = new RewardHistory(new RewardTable(["a"], rewards)).Analyse();
        var (_, mean, _) = new HistoryCharts(analysis).All().First().Traces[0].Points[^1];
        Assert.Equal(lastPoint, mean, 1e-12);
    }
}
