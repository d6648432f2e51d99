using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>Long tables, logs and tables are told apart, and what would mislead is noticed.</summary>
public sealed class ShapeTests : DataFiles
{
    private static readonly string[] Names = ["west", "east", "north"];

    [Theory]
    [InlineData("date,arm,reward", false, 20)]
    [InlineData("date,city,temperature", false, 20)]
    [InlineData("date,variable,value", true, 20)]
    [InlineData("date,city,temperature", true, 2100)]
    public void A_long_table_is_the_wide_one(string header, bool isSortedByArm, int days)
    {
        var wide = Read(Lines("date,west,east,north", days, day =>
            $"{Day(day)},{Reward(day, 0)},{Reward(day, 1)},{Reward(day, 2)}"));
        var text = Lines(header, 3 * days, row =>
        {
            var (day, arm) = isSortedByArm ? (row % days, row / days) : (row / 3, row % 3);
            return $"{Day(day)},{Names[arm]},{Reward(day, arm)}";
        });
        foreach (var file in new[] { Read(text), Read(text, Replay) })
        {
            Assert.Equal((DataShape.Long, wide.Table!.Hash), (file.Input.Shape, file.Table!.Hash));
            Assert.Equal(86_400, file.Times.SecondsPerStep);
            Assert.Equal(wide.Times.Dates.ToArray(), file.Times.Dates.ToArray());
        }
    }

    [Theory]
    [InlineData("time,node,p95_ms")]
    [InlineData("step,machine,yield")]
    public void Numbered_arms_are_no_rewards(string header)
    {
        var file = Read(Lines(header, 60, row => $"{row / 3},{1 + (row % 3)},{Reward(row, 0)}"), Replay);
        Assert.Equal(["1", "2", "3"], file.Table!.Arms);
        Assert.Equal(20, file.Table.Rows);
    }

    [Theory]
    [InlineData("time,machine,yield", "1", "2")]
    [InlineData("time,machine,yield,heat", "one", "two")]
    public void A_long_table_whose_first_rows_show_one_arm_stops(string header, string first, string second)
    {
        var more = header.EndsWith("heat", StringComparison.Ordinal) ? ",7.5" : "";
        var text = Lines(header, 6000, row => $"{row % 3000},{(row < 3000 ? first : second)},{Reward(row, 0)}{more}");
        Check.Refused(() => Read(text), "--arm machine", "--arm none");
        Assert.Equal(3000, Read(text, new ColumnNames(Arm: "machine", Reward: "yield")).Table!.Rows);
    }

    [Theory]
    [InlineData("userid,version,sum_gamerounds,retention_1,retention_7", "--reward with one of: 'sum_gamerounds', 'retention_1'")]
    [InlineData("user_id,colour,a,b,c", "--arm")]
    public void Metrics_and_ids_never_become_arms(string header, string advice)
    {
        var text = Lines(header, 100, row =>
            $"{116 + (row * row)},gate_{30 + (row % 3 % 2 * 10)},{row % 17},{row % 2 == 0},{row % 5 == 0}");
        Check.Refused(() => Read(text), advice);
        var columns = new ColumnNames(Arm: header.Split(',')[1], Reward: header.Split(',')[3], Probability: "even");
        var log = Read(text, Evaluate with { Columns = columns }).Log!;
        Assert.Equal(["gate_30", "gate_40"], log.Arms);
        Assert.All(log.Probabilities.ToArray(), probability => Assert.Equal(0.5, probability));
    }

    [Fact]
    public void Numbers_that_may_name_the_arms_of_a_log_stop_it() => Check.Refused(
        () => Read(Lines("time,worker,p95_ms", 60, row => $"{row},{1 + (row * row % 5)},{100 + (row * 37 % 61 / 2.0)}")),
        "--arm with one of: 'worker'",
        "--arm none");

    [Theory]
    [InlineData("day,a,b", "{day},{sum},{sum}5")]
    [InlineData("day,ad,clicks", "{day},a,{sum}\n{day},b,{sum}")]
    public void Rewards_that_only_rise_are_noticed(string header, string line)
    {
        Read(Lines(header, 20, day => line.Replace("{day}", $"{day}").Replace("{sum}", $"{day * day}")));
        AssertNotice("running totals");
    }

    [Fact]
    public void Two_columns_that_may_name_the_arm_stop_unless_their_values_tell()
    {
        static string Log(string one, string other) => Lines("user_id,region,colour,converted", 100, row =>
            $"{row},{Names[row % 3]},{(row % 2 == 0 ? one : other)},{row % 7 / 6}");
        Check.Refused(() => Read(Log("red", "blue")), "--arm with one of: 'region', 'colour'");
        Assert.Equal("colour", Read(Log("control", "treatment")).Input.ColumnOf("arm"));
    }

    [Theory]
    [InlineData("date,weather,east,west")]
    [InlineData("date,weekday,east_sales,west_sales")]
    [InlineData("date,campaign,Open Street,Main Street")]
    [InlineData("date,version,clicks_a,clicks_b")]
    public void A_remark_beside_a_table_leaves_it_a_table(string header)
    {
        var file = Read(Lines(header, 60, row => $"{Day(row)},{Names[row / 20]},{Reward(row, 0)},{Reward(row, 1)}"));
        Assert.Equal(header.Split(',')[2..], file.Table!.Arms);
    }

    [Theory]
    [InlineData("user_id,variant,sessions,converted")]
    [InlineData("user_id,variant,views,revenue")]
    public void A_count_for_each_user_leaves_a_log_a_log(string header)
    {
        var file = Read(Lines(header, 100, row => $"{row},{"AB"[row % 2]},{1 + (row % 9)},{row % 7 / 6}"));
        Assert.Equal(DataShape.Log, file.Input.Shape);
        AssertNotice($"--count {header.Split(',')[2]}");
    }

    [Fact]
    public void Pairs_of_features_leave_a_log_a_log()
    {
        var text = Lines("action,label,p,views_7d,clicks_7d,views_30d,clicks_30d", 50, row =>
            $"{row % 3},{row % 7 / 6},0.5,{10 + row},{row % 5},{90 + row},{row % 9}");
        Assert.Equal(50, Read(text, Evaluate with { Columns = new ColumnNames(Reward: "label") }).Log!.Rows);
    }

    [Fact]
    public void A_log_is_no_table_to_replay_and_a_table_is_no_log_to_evaluate()
    {
        Check.Refused(() => Read("day,arm,reward\n1,a,1\n1,b,0\n1,a,0", Replay), "'a' more than once", "evaluate");
        Check.Refused(() => Read("date,east,west\n2024-01-01,1,2", Evaluate), "replay");
    }

    [Theory]
    [InlineData("time_since_start", true)]
    [InlineData("days_elapsed", false)]
    [InlineData("x", false)]
    public void Uneven_times_are_no_arm(string name, bool isUsual)
    {
        var text = Lines($"{name},mean_c,mean_t", 30, row =>
            $"{(row * 1.5) + (row % 3 / 4.0)},{Reward(row, 0) / 100},{Reward(row, 1) / 100}");
        if (!isUsual)
            Check.Refused(() => Read(text), $"--time {name};");
        var options = Fit with { Dialect = new Dialect(TimeColumn: isUsual ? null : name) };
        Assert.Equal(["mean_c", "mean_t"], Read(text, options).Table!.Arms);
    }

    [Theory]
    [InlineData("weight")]
    [InlineData("Sample Weight")]
    [InlineData("importance")]
    public void A_weight_is_used_or_named(string name)
    {
        var text = Lines($"arm,click,probability,{name}", 200, row => row % 5 == 0 ? "a,1,1,1" : "a,0,1,10");
        Assert.Equal(0.2, Averages(Read(text, Evaluate))["a"]);
        AssertNotice("--weight", name);

        var weighted = Evaluate with { Columns = new ColumnNames(Weight: name) };
        Assert.Equal(40.0 / 1640, Averages(Read(text, weighted))["a"], 1e-9);
        Check.Refused(() => Read($"{text}\na,1,1,0", weighted), "line 202", "above 0");
    }

    [Theory]
    [InlineData("server,latency\na,5\nb,6\na,7", "'latency'")]
    [InlineData("server,Response time (s)\na,5\nb,6\na,7\nb,1", "'Response time (s)'")]
    [InlineData("date,east_ms,west_ms\n2024-01-01,5,6", "'east_ms'")]
    [InlineData("server,latency\na,-5\nb,-6\na,-7", null)]
    [InlineData("server,revenue\na,5\nb,6\na,7", null)]
    public void A_cost_is_not_maximized_in_silence(string text, string? column)
    {
        Assert.Equal(column is not null, Read(text, Fit with { Goal = Goal.Minimize }).LooksLikeCost);
        Assert.Empty(Notices);
        Read(text);
        Assert.Equal(column is not null, Notices.Exists(notice => notice.Contains("--minimize") && notice.Contains(column!)));
    }

    [Theory]
    [InlineData("arm,click", "{arm},{click}", true)]
    [InlineData("index,arm,click", "{row},{arm},{click}", true)]
    [InlineData("date,arm,click", "{day},{arm},{click}", false)]
    public void An_order_by_outcome_is_noticed_and_undone(string header, string line, bool isUnordered)
    {
        // Each of two days lists its 100 clicks before its 900 other plays.
        var days = isUnordered ? 1 : 2;
        var file = Read(Lines(header, 1000 * days, row => line.Replace("{row}", $"{row}").Replace("{day}", Day(row / 1000))
            .Replace("{arm}", Names[row % 2]).Replace("{click}", row % 1000 < 100 ? "1" : "0")));
        AssertNotice("sorted by 'click'");
        Assert.Equal(isUnordered, file.IsUnordered);
        Assert.Equal(100, file.Log!.Rewards.Span[..1000].Count(1));
        Check.Binomial(0.5, 100, file.Log.Rewards.Span[..500].Count(1));
    }

    [Fact]
    public void A_log_in_its_own_order_keeps_it()
    {
        var rng = new Rng(1);
        double[] clicks = [.. Enumerable.Range(0, 1000).Select(row => rng.NextDouble() < row / 1000.0 ? 1 : 0)];
        Assert.Equal(clicks, Read(Lines("arm,click", 1000, row => $"a,{clicks[row]}")).Log!.Rewards.ToArray());
        Assert.Empty(Notices);
    }

    [Theory]
    [InlineData("East", "east")]
    [InlineData("New York", "new_york")]
    [InlineData("7", "7.0")]
    [InlineData("east", "east.")]
    [InlineData("east", "ｅａｓｔ")]
    [InlineData("caf\u00E9", "cafe\u0301")]
    public void Two_spellings_of_an_arm_are_noticed(string one, string other)
    {
        Read($"arm,reward\n{one},1\n{other},0\nwest,1");
        AssertNotice($"'{one}' and '{other}' count as two arms");
    }

    [Fact]
    public void A_probability_that_the_split_belies_is_noticed()
    {
        var text = Lines("variant,converted", 1000, row => $"{(row % 10 == 0 ? "B" : "A")},{row % 7 / 6}");
        Check.Refused(() => Read(text, Evaluate), "--probability even");
        Check.Refused(() => Read(text, With("1.5")), "--probability", "at most 1");
        Assert.Equal(0.5, Read(text, With("50%")).Log!.Probabilities.Span[^1]);
        AssertNotice("each arm 50%", "90%");

        static ReadOptions With(string probability) => Evaluate with { Columns = new ColumnNames(Probability: probability) };
    }

    [Fact]
    public void Several_metrics_in_one_column_are_not_pooled()
    {
        var text = Lines("day,variant,metric,value", 40, row =>
            $"{row / 4},{"AB"[row % 2]},{(row % 4 < 2 ? "views" : "sales")},{row}");
        Check.Refused(() => Read(text), "--where metric=views");
        Assert.Equal([2, 3], Read(text, Fit with { Dialect = new Dialect(Where: ["Metric = Sales"]) }).Table![0].ToArray());
        Check.Refused(() => Read(text, Fit with { Dialect = new Dialect(Where: ["metric=sails"]) }), "'views', 'sales'");
    }

    [Theory]
    [InlineData("date,hour,a\n2024-01-01,23,1\n2024-01-02,0,2")]
    [InlineData("date,time,a\n2024-01-01,23:00,1\n2024-01-02,0:00,2")]
    [InlineData("year,month,day,hour,a\n2024,1,1,23,1\n2024,1,2,0,2")]
    [InlineData("timestamp,a\n1704150000000,1\n1704153600000,2")]
    [InlineData("date,a\n45292.958333333,1\n45293,2")]
    public void Dates_are_put_together_from_their_parts(string text) =>
        Assert.Equal([1_704_150_000, 1_704_153_600], Read(text).Times.Dates.ToArray());

    [Fact]
    public void A_file_too_large_for_memory_is_refused_near_its_start()
    {
        var rowsRead = 0L;
        var text = Lines("a,b,c,d", 200_000, row => $"{row % 7},2,3,4");
        var options = Fit with { Memory = 10_000_000, Progress = (rows, _) => rowsRead = rows };
        Check.Refused(() => Read(text, options), "too large", "104,166 rows");
        Assert.Equal(0, rowsRead);
        Assert.Equal(200_000, Read(text, options with { Memory = 20_000_000 }).Table!.Rows);
        Assert.InRange(rowsRead, 190_000, 200_000);
    }

    [Fact]
    public void A_long_table_too_sparse_to_hold_is_refused() => Check.Refused(
        () => Read(Lines("step,arm,reward", 40_000, row => $"{row / 2},arm{row},1"), Replay),
        "20,000 steps and 40,000 arms",
        "100,000,000");

    [Fact]
    public void An_experiment_says_how_to_read_its_tables()
    {
        Write("long.csv", "day,shop,ad,views,clicks,sales\n1,x,A,10,5,1\n1,x,B,20,4,2\n1,y,A,1,1,1\n2,x,A,30,3,3\n2,x,B,40,4,4");
        TableModel Model(string keys) => (TableModel)ExperimentFile.Read(
            Write("run.yaml", $"environments: {{ model: table, file: long.csv, where: shop=x, {keys} }}\npolicies: random"),
            Catalog.BuiltIn,
            new Dialect(),
            Notices.Add).Environments[0];

        Assert.Equal([1, 2, 3, 4], Model("arm: ad, reward: sales, count: none").Table.Rewards.ToArray());
        var totals = Model("reward: clicks");
        Assert.Equal([0.5, 0.2, 0.1, 0.1], totals.Table.Rewards.ToArray());
        Assert.Equal([30, 70], totals.Plays);
        Check.Refused(() => Model("time: day"), "'reward:' with one of: 'clicks', 'sales'");
    }

    private static double Reward(int step, int arm) => ((step * 7) + (arm * 13)) % 31 / 4.0;

    [Theory]
    [InlineData("days elapsed", "--time \"days elapsed\";")]
    [InlineData("days $(elapsed)", "--time 'days $(elapsed)';")]
    public void A_suggested_option_is_quoted_for_a_shell(string name, string option)
    {
        var rows = Enumerable.Range(1, 12).Select(row => $"{row},{row % 2},{row % 3}");
        Check.Refused(() => Read($"{name},a,b\n{string.Join('\n', rows)}"), option);
    }
}
