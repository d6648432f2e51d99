using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>In a log that is read under traffic, the latest successes are in, and the latest failures are not.</summary>
public sealed class UnfinishedWindowTests : DataFiles
{
    [Theory]
    [InlineData("windowClosed", "true", "true", "true", "false", "false")]
    [InlineData("Window closed", "TRUE", "1", "yes", "FALSE", "0")]
    [InlineData("status", "rewarded", "defaulted", "rewarded", "open", "rewarded")]
    public void Decisions_whose_windows_had_not_closed_are_left_out_in_any_order_of_rows(string column, params string[] cells)
    {
        string[] starts = ["09:00,a,1,0.1", "09:01,b,0,0.2", "09:02,a,1,0.3", "09:30,b,,0.4", "09:50,a,1,0.5"];
        var rows = starts.Zip(cells, (start, cell) => $"2030-01-01T{start},{cell}").ToList();
        foreach (var order in new int[][] { [0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [3, 0, 4, 2, 1] })
        {
            var file = ReadLog([$"time,arm,reward,probability,{column}", .. order.Select(row => rows[row])]);
            Assert.Equal([0, 1, 0], file.Log!.Played.ToArray());
            Assert.Equal([1, 0, 1], file.Log.Rewards.ToArray());
            Assert.Equal([0.1, 0.2, 0.3], file.Log.Probabilities.ToArray());
            Assert.Equal(60, file.Times.SecondsPerStep);
            Assert.EndsWith("left out 2 decisions whose reward windows had not closed.", Notices[^1]);
        }
    }

    [Fact]
    public void After_a_window_was_shortened_the_newer_closed_ones_count()
    {
        var file = ReadLog(
            "arm,reward,p,status", "a,,1,open", "a,2,1,rewarded", "a,0,1,defaulted", "a,3,1,rewarded", "a,,1,open");
        Assert.Equal([0, 3], file.Log!.Rewards.ToArray());
    }

    [Theory]
    [InlineData("windowClosed", "false", "false", "false")]
    [InlineData("windowClosed", "false", "true", "false")]
    [InlineData("status", "rewarded", "open", "rewarded")]
    public void With_no_finished_reward_every_row_is_used_and_a_notice_says_so(string column, params string[] cells)
    {
        var log = ReadLog($"arm,reward,p,{column}", $"a,1,1,{cells[0]}", $"a,,1,{cells[1]}", $"a,2,1,{cells[2]}").Log!;
        Assert.Equal([1, double.NaN, 2], log.Rewards.ToArray());
        Assert.Contains("every row is used", Notices[0]);
    }

    [Theory]
    [InlineData("windowClosed", "true", "true", "true")]
    [InlineData("windowClosed", "09:00", "0", "09:30")]
    [InlineData("status", "defaulted", "rewarded", "late")]
    [InlineData("status", "expired", "open", "rewarded")]
    [InlineData("status", "defaulted", "open", "repaid")]
    public void Finished_logs_and_other_columns_of_those_names_lose_nothing(string column, params string[] cells)
    {
        Assert.Equal(3, ReadLog([$"arm,reward,p,{column}", .. cells.Select(cell => $"a,1,1,{cell}")]).Log!.Rows);
        Assert.Empty(Notices);
    }

    private DataFile ReadLog(params string[] lines) => Read(string.Join('\n', lines), Evaluate);
}
