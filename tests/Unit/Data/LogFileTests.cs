using PsOrleans.Data;

namespace PsOrleans.Tests;

public sealed class LogFileTests : DataFiles
{
    [Theory]
    [InlineData("time,arm,reward,probability\n2024-01-31T10:00,b,1,0.125\n2024-01-31T10:01,a,0,1\n2024-01-31T10:02,b,,0.5\n")]
    [InlineData(
        "Export\n;Zeit; Item ID ;position;Click;Propensity_Score\n0;31.01.2024 10:02;b;1;NA;0,5\n1;31.01.2024 10:01;a;2;false;"
        + "1,000\n2;31.01.2024 10:00;b;1;TRUE;0,125\n")]
    [InlineData("pscore\taction\ty\tts\n100%\ta\t0\t1706695260000\n12.5%\tb\t1\t1706695200000\n.5\tb\t\t1706695320000\n")]
    public void A_log_reads_the_same_however_it_was_saved(string text)
    {
        var file = ReadLog(text);
        Assert.Equal(["a", "b"], file.Log!.Arms);
        Assert.Equal([1, 0, 1], file.Log.Played.ToArray());
        Assert.Equal([1, 0, double.NaN], file.Log.Rewards.ToArray());
        Assert.Equal([0.125, 1, 0.5], file.Log.Probabilities.ToArray());
        Assert.Equal(60, file.Times.SecondsPerStep);
    }

    [Theory]
    [InlineData("NaN")]
    [InlineData("0")]
    [InlineData("1.2")]
    [InlineData("")]
    public void A_bad_probability_is_named_or_skipped_and_counted(string probability)
    {
        var text = $"arm,reward,probability\na,1,0.5\nb,1,{probability}\na,0,0.5\n";
        Check.Refused(() => ReadLog(text), "line 3, column 'probability'", "--skip-bad-rows");
        var file = ReadLog(text, skip: true);
        Assert.Equal((2, 1), (file.Log!.Rows, file.Skipped));
        Assert.Contains("skipped 1 bad row", Assert.Single(Notices));
    }

    [Theory]
    [InlineData("arm,reward,p\na,1,1\na,1-2,1\n\n", "line 3, column 'reward'", "'1-2'")]
    [InlineData("arm,click,revenue,p\na,1,5,1\n", "--reward", "'click', 'revenue'")]
    [InlineData("which,reward,p\na,1,1\n", "--arm", "'which'")]
    [InlineData("arm,reward\na,1\n", "--probability", "no column")]
    public void What_is_wrong_or_ambiguous_is_named(string text, string place, string cause) =>
        Check.Refused(() => ReadLog(text), place, cause);

    [Fact]
    public void Dates_that_read_two_ways_are_asked_about_only_where_their_gaps_matter()
    {
        const string Text = "date,arm,reward,p\n01/01/2024,a,1,1\n01/02/2024,a,2,1\n";
        var file = ReadLog(Text);
        Assert.Equal([1, 2], file.Log!.Rewards.ToArray());
        Assert.Null(file.Times.SecondsPerStep);
        Check.Refused(() => Read(Text, Fit), "line 3", "--dates");
    }

    [Theory]
    [InlineData("step,signup_date,arm,reward,p\n1,2024-03-15,a,1,1\n2,2024-01-15,a,2,1\n3,2024-02-15,a,3,1\nTotal,,a,6,1\n")]
    [InlineData("date,arm,time,reward,p\n2024-01-15,a,500,1,1\n2024-01-15,a,50,2,1\n2024-01-16,a,90,3,1\n")]
    public void Other_dates_and_durations_do_not_reorder_the_rows(string text) =>
        Assert.Equal([1, 2, 3], ReadLog(text).Log!.Rewards.ToArray());

    [Theory]
    [InlineData("date", "45322", "45324")]
    [InlineData("day", "20240131", "20240202")]
    [InlineData("time", "1706659200000000000", "1706832000000000000")]
    public void Dates_written_as_numbers_give_real_time(string header, string first, string second) =>
        Assert.Equal(2 * 86_400, ReadLog($"{header},arm,reward,p\n{first},a,1,1\n{second},a,2,1\n").Times.SecondsPerStep);

    [Fact]
    public void Policies_choose_among_the_arms_on_offer()
    {
        var log = ReadLog("arm,reward,p,offered\nc,1,0.5,c|a\nb,0,1,\"[\"\"b\"\"]\"\na,4,0.25,\n").Log!;
        Assert.Equal([[0, 2], [1], null], log.Offers.ToArray());
        var random = LogEvaluation.Of(log, [new UniformRandom()], Goal.Maximize, seed: 1).Policies[0];
        Assert.Equal((1 + (16.0 / 3)) / 3, random.Ips!.Value.Mean, 1e-12);
        Check.Refused(() => ReadLog("arm,reward,p,offered\nc,1,0.5,a|b\n"), "line 2, column 'offered'");
    }

    private DataFile ReadLog(string text, bool skip = false) => Read(text, Evaluate with { SkipsBadRows = skip });
}
