using MathNet.Numerics.Statistics;
using PsOrleans.Data;

namespace PsOrleans.Tests;

public sealed class TotalsFileTests : DataFiles
{
    // On each of two days, A earns 2% of 9,000 plays and B 4% of 1,000.
    [Theory]
    [InlineData("date,variant,impressions,clicks\n{0},A,9000,180\n{0},B,1000,40\n{1},A,9000,180\n{1},B,1000,40")]
    [InlineData(
        "Day;Ad name;Visitors;Orders;Spend\n{1};A;9.000;180;1,5\n{0};A;9.000;180;2\n{1};B;1.000;40;3\n{0};B;1.000;40;4")]
    [InlineData("date,group,n,rate\n{0},A,9000,0.02\n{0},B,1000,0.04\n{1},A,9000,0.02\n{1},B,1000,0.04")]
    [InlineData("date,variant,users,CTR\n{0},A,9000,2%\n{0},B,1000,4%\n{1},A,9000,2.00%\n{1},B,1000,4%")]
    [InlineData("date,variant,users,CTR (all)\n{0},A,9000,2\n{0},B,1000,4\n{1},A,9000,2\n{1},B,1000,4")]
    [InlineData("date,variant,clicks,impressions,ctr\n{0},A,180,9000,2\n{0},B,40,1000,4\n{1},A,180,9000,2\n{1},B,40,1000,4")]
    [InlineData("at,arm,count,sum\n{0},A,9000,180\n{0},B,1000,40\n{1},A,9000,180\n{1},B,1000,40")]
    [InlineData("date,arm,successes,failures\n{0},A,180,8820\n{0},B,40,960\n{1},A,180,8820\n{1},B,40,960")]
    [InlineData("date,colour,user_count,click_count\n{0},A,9000,180\n{0},B,1000,40\n{1},A,9000,180\n{1},B,1000,40")]
    [InlineData("date,A_impressions,A_clicks,B_impressions,B_clicks\n{0},9000,180,1000,40\n{1},9000,180,1000,40")]
    [InlineData("date,Visitors (A),Visitors (B),Conversions (A),Conversions (B)\n{0},9000,1000,180,40\n{1},9000,1000,180,40")]
    [InlineData("date,A users,A conversion rate,B users,B conversion rate\n{1},9000,2%,1000,4%\n{0},9000,2%,1000,4%")]
    [InlineData(",clicks,clicks,users,users\nvariant,A,B,A,B\ndate,,,,\n{0},180,40,9000,1000\n{1},180,40,9000,1000")]
    [InlineData(
        ",A,,B,\ndate,visitors,clicks,visitors,clicks\n{0},9000,180,1000,40\n{1},9000,180,1000,40\nTotal,18000,360,2000,80\n\n"
        + "Exported on 3 January")]
    [InlineData(
        "date,variant,converted,count\n{0},A,1,180\n{0},A,0,8820\n{0},B,1,40\n{0},B,0,960\n"
        + "{1},A,1,180\n{1},A,0,8820\n{1},B,1,40\n{1},B,0,960")]
    [InlineData(
        "date,variant,device,impressions,clicks\n{0},A,phone,5000,80\n{0},A,desk,4000,100\n{0},B,phone,1000,40\n"
        + "{1},A,phone,9000,180\n{1},B,desk,1000,40\n{1},B,phone,0,0")]
    [InlineData(
        "Campaign report\n\"January 1, 2024 - January 2, 2024\"\nDay,Campaign,Currency code,Clicks,Impr.,CTR,Avg. CPC,Cost\n"
        + "{0},A,USD,180,\"9,000\",2.00%,0.5,90\n{0},B,USD,40,\"1,000\",4.00%,0.5,20\n{1},A,USD,180,\"9,000\",2.00%,0.5,90\n"
        + "{1},B,USD,40,\"1,000\",4.00%,0.5,20\nTotal: Account, --, --,440,\"20,000\",2.20%,0.5,220")]
    [InlineData(
        "Reporting starts,Reporting ends,Campaign name,Ad name,Reach,Impressions,Link clicks,Amount spent (USD)\n"
        + "{0},{1},,,15000,20000,440,9\n{1},{1},Sale,A,8000,9000,180,1\n{1},{1},Sale,B,900,1000,40,2\n"
        + "{0},{0},Sale,A,8000,9000,180,3\n{0},{0},Sale,B,900,1000,40,3")]
    public void Totals_read_the_same_however_they_are_laid_out(string layout)
    {
        foreach (var options in new[] { Fit, Replay, Evaluate })
        {
            var file = Read(layout.Replace("{0}", Day(0)).Replace("{1}", Day(1)), options);
            var log = file.Log!;
            Assert.Equal(DataShape.Totals, file.Input.Shape);
            Assert.Equal(["A", "B"], log.Arms);
            Assert.Equal([0, 1, 0, 1], log.Played.ToArray());
            Assert.Equal([0, 0, 1, 1], log.Periods.ToArray());
            Assert.Equal([9000, 1000, 9000, 1000], log.Counts.ToArray());
            Assert.Equal([0.02, 0.04, 0.02, 0.04], log.Rewards.ToArray(), (a, b) => Math.Abs(a - b) < 1e-15);
            Assert.Equal(options.Use == DataUse.Evaluate ? [0.9, 0.1, 0.9, 0.1] : [], log.Probabilities.ToArray());
            Assert.Equal([1_704_067_200, 1_704_153_600], file.Times.Dates.ToArray());
            Assert.True(log.HasBinaryTotals);
        }
    }

    [Theory]
    [InlineData("date,ad,impressions,clicks,orders\n{0},A,900,18,2\n{0},B,100,4,1", "--reward", "'clicks', 'orders'")]
    [InlineData("date,ad,users,impressions,clicks\n{0},A,800,900,18\n{0},B,90,100,4", "--count", "'users', 'impressions'")]
    [InlineData("date,variant,eyeballs,clicks\n{0},A,900,18\n{0},B,100,4", "--count with one of: 'eyeballs'", "--count none")]
    [InlineData("date,variant,n,value\n{0},A,900,18.5\n{0},B,100,4", "--count n --rate value", "--count none")]
    [InlineData("date,a_eyeballs,a_clicks,b_eyeballs,b_clicks\n{0},900,18,100,4", "--count", "--arm none")]
    [InlineData("date,a_users,a_clicks,a_sales,b_users,b_clicks,b_sales\n{0},900,18,5,100,4,3", "--reward", "'clicks', 'sales'")]
    [InlineData("date,a_requests,a_latency,b_requests,b_latency\n{0},900,18,100,4", "--count requests", "--rate latency")]
    [InlineData("date,a_n,a_score,b_n,b_score\n{0},900,1.5,100,4", "--count n", "--rate score")]
    [InlineData("date,impressions,clicks\n{0},900,18", "measures of one thing", "--arm none")]
    [InlineData("date,ad,users,clicks\n{0},A,-900,18\n{0},B,100,4\n{0},C,100,4", "line 2, column 'users'", "not a count")]
    [InlineData("date,a_users,a_clicks,b_users\n{0},900,18,100", "'b' has no numbers", "'clicks'")]
    [InlineData("test_id,headline,impressions,clicks\nx,A,900,18\nx,B,100,4\ny,C,100,4", "line 4", "--where test_id=x")]
    public void Totals_that_can_be_read_in_two_ways_stop_with_the_options(string text, string one, string other) =>
        Check.Refused(() => Read(text.Replace("{0}", Day(0))), one, other);

    [Fact]
    public void Options_say_which_reading_is_meant()
    {
        const string Long = "day,variant,eyeballs,value\n1,A,10,5\n1,B,20,4\n2,A,10,5\n2,B,20,4";
        Assert.Equal([0.5, 0.2], Averages(Read(Long, new ColumnNames(Count: "eyeballs"))).Values);
        Assert.Equal([5, 4], Averages(Read(Long, new ColumnNames(Count: "eyeballs", Rate: "value"))).Values);
        Assert.Equal([5, 4, 5, 4], Read(Long.Replace("eyeballs", "n"), new ColumnNames(Count: "none")).Table!.Rewards.ToArray());

        const string Wide = "day,a_eyeballs,a_taps,b_eyeballs,b_taps\n1,10,5,20,4";
        Assert.Equal([0.5, 0.2], Averages(Read(Wide, new ColumnNames(Count: "eyeballs", Reward: "taps"))).Values);
        Assert.Equal([0.5, 0.2], Averages(Read(Wide, new ColumnNames(Count: "a_eyeballs"))).Values);
        Assert.Equal(["a", "b"], Read(Wide, new ColumnNames(Reward: "taps")).Table!.Arms);
        Assert.Equal(4, Read(Wide, new ColumnNames(Arm: "none")).Table!.Arms.Count);
    }

    [Fact]
    public void Totals_and_the_log_that_they_sum_agree()
    {
        var rng = new Rng(1);
        var plays = Enumerable.Range(0, 3000)
            .Select(play => (Day: Day(play / 300), Arm: rng.Next(3000) < play ? "new" : "old", Paid: rng.Next(100) / 100.0))
            .ToList();
        var groups = plays.GroupBy(play => (play.Day, play.Arm), play => play.Paid).ToList();
        var log = Read(Lines("date,variant,revenue", plays.Count, row => $"{plays[row].Day},{plays[row].Arm},{plays[row].Paid}"));
        var totals = Read(Lines("date,variant,visitors,revenue,sum_of_squares", groups.Count, row =>
            $"{groups[row].Key.Day},{groups[row].Key.Arm},{groups[row].Count()},{groups[row].Sum()},"
            + $"{groups[row].Sum(paid => paid * paid)}"));

        Assert.Equal((DataShape.Log, DataShape.Totals), (log.Input.Shape, totals.Input.Shape));
        Assert.Equal(Averages(log).OrderBy(arm => arm.Key), Averages(totals).OrderBy(arm => arm.Key));
        Assert.Equal(groups[0].PopulationStandardDeviation(), totals.Log!.Spreads.Span[0], 1e-12);
        Assert.False(totals.Log.HasBinaryTotals);
    }

    [Fact]
    public void Running_means_and_variances_of_one_experiment_are_taken_apart()
    {
        var rng = new Rng(2);
        double[][] rewards = [Draw(mean: 0), Draw(mean: 1)];
        double[] Draw(double mean) => [.. Enumerable.Range(0, 3000).Select(_ => mean + rng.NextNormal())];
        string Row(int metric, int day)
        {
            var control = Stats(rewards[0][..(100 * day)]);
            var treatment = Stats(rewards[1][..(100 * day)]);
            return $"f00,1,{metric},{(1.5 * day) - (day % 2 / 2.0)},{100 * day}.0,{100 * day}.0,"
                + $"{control.Mean},{treatment.Mean},{control.Variance},{treatment.Variance}";
        }

        var text = Lines(
            "experiment_id,variant_id,metric_id,time_since_start,count_c,count_t,mean_c,mean_t,variance_c,variance_t",
            60,
            row => Row(1 + (row / 30), 1 + (row % 30)));
        Check.Refused(() => Read(text), "line 32", "--where experiment_id=f00 --where variant_id=1 --where metric_id=1");

        var file = Read(text, Fit with { Dialect = new Dialect(Where: ["metric_id=2"]) });
        AssertNotice("running totals");
        Assert.Equal((30, 30), (file.Input.Rows, file.Input.LeftOut));
        Assert.Equal(["c", "t"], file.Log!.Arms);
        Assert.All(file.Log.Counts.ToArray(), count => Assert.Equal(100, count));
        Assert.Equal(Stats(rewards[1][^100..]).Mean, file.Log.Rewards.Span[^1], 1e-10);
        Assert.Equal(Stats(rewards[1][^100..]).PopulationStandardDeviation, file.Log.Spreads.Span[^1], 1e-10);

        static RunningStatistics Stats(double[] values) => new(values);
    }

    // A file may stop with a question, but is never taken for the other kind.
    [Theory]
    [InlineData(true, 4, 0)]
    [InlineData(true, 20, 90)]
    [InlineData(false, 4, 0)]
    [InlineData(false, 20, 0)]
    public void Running_totals_are_told_from_growing_traffic(bool areRunning, int days, int leastReadUnasked)
    {
        var readUnasked = 0;
        for (var seed = 0; seed < 100; seed++)
        {
            var rng = new Rng(seed);
            var sums = new (long Plays, long Clicks)[2];
            var plays = 0L;
            var text = Lines("day,variant,impressions,clicks", 2 * days, row =>
            {
                var count = areRunning ? 5000 + rng.Next(1000) : 5000 * (1 + (row / 2));
                var before = areRunning ? sums[row % 2] : default;
                sums[row % 2] = (before.Plays + count, before.Clicks + rng.NextBinomial(count, 0.1));
                plays += count;
                return $"{row / 2},{"AB"[row % 2]},{sums[row % 2].Plays},{sums[row % 2].Clicks}";
            });
            Assert.Equal(plays, Read(text, Fit with { AreRunningTotals = areRunning }).Log!.Counts.ToArray().Sum());
            try
            {
                Assert.Equal(plays, Read(text).Log!.Counts.ToArray().Sum());
                readUnasked++;
            }
            catch (BadInputException error)
            {
                Assert.Contains("--totals running", error.Message);
            }
        }

        Assert.InRange(readUnasked, leastReadUnasked, 100);
    }

    [Fact]
    public void Headlines_that_were_made_seconds_apart_ran_together()
    {
        var file = Read(Lines(
            ",created_at,clickability_test_id,excerpt,headline,impressions,clicks,significance,winner",
            4,
            row => $"{row},2014-11-20 06:43:1{row}.005,546d,Read on,\"One, {row}\",{3000 + row},{30 * row},50.0,False"));
        Assert.Equal([0, 0, 0, 0], file.Log!.Periods.ToArray());
        Assert.Equal(90.0 / 3003, file.Log.Rewards.Span[3]);
        Assert.Null(file.Times.SecondsPerStep);
    }

    [Fact]
    public void An_empty_cell_is_no_clicks_only_where_none_are_likely()
    {
        var file = Read("day,ad,impressions,clicks\n1,A,9000,90\n1,B,50,\n2,A,9000,\n2,B,100,1");
        Assert.Equal([9000, 50, 100], file.Log!.Counts.ToArray());
        Assert.Equal([0.01, 0, 0.01], file.Log.Rewards.ToArray());
        AssertNotice("read 1 empty cell as 0");
        AssertNotice("left out 1 total");
    }

    [Fact]
    public void The_summary_names_the_shape_and_the_columns() => Assert.EndsWith(
        "as totals of 1,000 plays of 2 arms in 1 period: time 'day'; arm 'ad'; reward 'clicks'; count 'views'. Left out: 1 row.",
        Read("day,ad,views,clicks\n1,A,900,18\n1,B,100,4\nTotal,,1000,22").Input.Line);
}
