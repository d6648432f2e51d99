using System.Globalization;
using System.Text;
using CsCheck;
using PsOrleans.Data;

namespace PsOrleans.Tests;

public sealed class TableFileTests : IDisposable
{
    private const string Clean = "date,café,b\n2024-01-30,1.5,1200\n2024-01-31,,-3\n2024-02-01,0.25,1\n";

    private readonly Folder _folder = new();
    private readonly List<string> _notices = [];

    [Theory]
    [InlineData(Clean)]
    [InlineData("Date;café;b\r\n30.01.2024;1,5;1.200\r\n31.01.2024;NA;-3\r\n01.02.2024;0,25;1\r\n\r\n;;\r\n")]
    [InlineData("DATE \t café\tb\r1/30/24\t1.5\t1,200\r1/31/24\tn/a\t−3\r2/1/24\t25%\tTRUE")]
    [InlineData("Sales, by day, 2024\n\ndate,café,b\n30 Jan 2024,$1.50,\"1,200\"\n31 Jan 2024,,(3)\n1 Feb 2024,0.25,1\n")]
    [InlineData("sep=;\nSales;;\ndate;café;b;\n20240130;1.5;1 200;\n20240131;;-3;\n20240201;.25;1e0;\n")]
    [InlineData(",date,café,b\n0,2024-02-01T00:00:00Z,0.25,1\n1,2024-01-31T09:00:00+09:00,NaN,-3\n2,2024-01-30,1.5,1200\n")]
    [InlineData("timestamp,café,b,note\n1706745600,0.25,1,\n1706572800,1.5,1200,\"wet,\ncold\"\n1706659200,,-3,dry\n")]
    [InlineData("date,time,café,b\n2024-01-30,13:00,,-3\n2024-01-30,9:00,1.5,1200\n2024-01-31,8:00,0.25,1\n")]
    [InlineData("month,year,café,b\n2,2024,0.25,1\n1,2024,,-3\n12,2023,1.5,1200\n")]
    [InlineData("month,café,b,\n,(kg),(m/s),\nJan,1.5,1200,\nFeb,,-3,odd\nMar,0.25,1,\nTotal,1.75,1198,\n")]
    [InlineData("\"café\",\"b\"\n\"1\",1.5,1200\n\"2\",NA,-3\n\"3\",0.25,1\n")]
    [InlineData("café;b;closed\n1.5;1200;\n;-3\n0.25;1;\n")]
    [InlineData("YR,MO,DY,café,b,Total\n2023,12,31,1.5,1200,1\n2024,1,1,,-3,2\n2024,1,2,0.25,1,3\n")]
    [InlineData("café,b\n1.5,1200\n,-3\nNA,NA\n0.25,1\n")]
    public void A_table_reads_the_same_however_it_was_typed(string text) => AssertClean(Read(text));

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 3)]
    public void A_last_column_that_sums_the_others_is_left_out_under_any_name(int excess, int arms)
    {
        var rows = Enumerable.Range(0, 20).Select(row => (A: row * row % 17, B: 3 * row))
            .Select(row => $"{row.A};{row.B};{row.A + row.B + excess}");
        Assert.Equal(arms, Read($"Köln;Bonn;Summe\n{string.Join('\n', rows)}").Arms.Count);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void A_table_reads_the_same_in_any_encoding_and_gzipped(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)];
        AssertClean(Read(bytes));
        AssertClean(Read(DataFiles.Gzip(bytes)));
        Assert.Equal(name == "latin1", _notices.Any(notice => notice.Contains("--encoding")));
    }

    [Theory]
    [InlineData("a,b\n1,2\n1-2,3\n\n\n", "line 3, column 'a'", "'1-2' is not a number")]
    [InlineData("a,b\noops,2\n1,3\n4,5\n", "line 2, column 'a'", "'oops'")]
    [InlineData("a,b\n1,2\n3,4\n5\n6,7\n8,9\n", "line 4", "1 cell, and the header has 2")]
    [InlineData("a,b\n1,2\n3,4,5\n6,7\n8,9\n1,1\n", "line 3", "3 cells")]
    [InlineData("a;b\n1,5;2\n1.5;2\n", "line 3", "decimal comma of '1,5' on line 2")]
    [InlineData("a;b\n1,234;2\n5,678;3\n", "line 2", "--decimal")]
    [InlineData("a;b\n1.234;2\n5.678;3\n", "line 2", "--decimal")]
    [InlineData("date,a,b\n01/02/2024,1,2\n02/01/2024,3,4\n", "line 2", "--dates")]
    [InlineData("date,a,b\n2024-01-01,1,2\n2024-01-02,3,4\nsoon,4,6\n", "line 4, column 'date'", "'soon' is not a time")]
    [InlineData("day,night\n1.5,2\n0.5,3\n2.5,4\n", "column 'day'", "--time none")]
    [InlineData("date,arm,reward\n2024-01-01,a,1\n2024-01-02,b,2\n2024-01-03,a,3\n", "column 'arm'", "a column of its own")]
    [InlineData("a,b,\n1,2,3\n4,5,6\n", "line 1", "column 3 has no name")]
    [InlineData(",a,b\n1\n2\n3\n4\n5\n", "line 1", "column 1 has no name")]
    [InlineData("My title\na,b\n", "t.csv", "no rows of data")]
    [InlineData("a,b\n1,2e13\n", "line 2, column 'b'", "1e12")]
    [InlineData("a,a\n1,2\n", "header", "two arms are named 'a'")]
    [InlineData("1.5,2\n3,4\n", "line 1", "Add a header")]
    [InlineData("arm,reward,probability\n1,0,0.5\n2,1,0.5\n", "column 'arm'", "as in a log")]
    [InlineData("store_id,sales\n7,1\n8,2\n7,3\n8,4\n", "column 'store_id'", "as in a log")]
    [InlineData("a,b\n", "t.csv", "no rows")]
    [InlineData("n,a,b\n1,0,0\n2,0,0\n3,0,0\n4,0,0\n5,0,0\n6,0,0\n7,0,0\n8,0,0\n9,0,0\n10,0,0\n", "column 'n'", "--time")]
    public void What_is_wrong_or_ambiguous_is_named(string text, string place, string cause) =>
        Check.Refused(() => Read(text), place, cause);

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        const string Text = "date;a\n01/02/2024;1,234\n02/01/2024;5\n";
        Assert.Equal([5, 1.234], Read(Text, new Dialect(DecimalMark: ',', DayFirst: true)).Rewards.ToArray());
        Assert.Equal([1234, 5], Read(Text, new Dialect(DecimalMark: '.', DayFirst: false)).Rewards.ToArray());
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        Assert.Equal(["да"], Read(cyrillic.GetBytes("да\n1\n"), new Dialect(Encoding: cyrillic)).Arms);
    }

    [Fact]
    public void A_cell_far_down_the_file_settles_the_decimal_mark() =>
        Assert.Equal(1.234, Read($"a;b\n{string.Concat(Enumerable.Repeat("1,234;1\n", 9000))}0,5;1\n")[0][0]);

    [Fact]
    public void Arms_may_be_named_by_numbers_and_a_column_of_text_is_left_out_with_a_notice()
    {
        Assert.Equal(["9.99", "19.99"], Read("day,9.99,19.99,weather\n1,5,6,wet\n2,7,8,dry\n").Arms);
        Assert.Contains("'weather'", Assert.Single(_notices));
    }

    [Fact]
    public void A_long_line_and_a_cut_gzip_file_are_refused()
    {
        Check.Refused(() => Read($"a,b\n1,2\n{new string(',', 2 << 20)}"), "line 3", "1 MB");
        Check.Refused(() => Read($"a,b\n1,2\n\"3,4\n{string.Concat(Enumerable.Repeat("1,2\n", 400_000))}"), "line 3", "quote");
        Check.Refused(() => Read(DataFiles.Gzip(Encoding.UTF8.GetBytes(Clean))[..^12]), "cut short");
    }

    [Fact]
    public void Any_table_in_any_dialect_reads_back_as_written()
    {
        var rewards = Gen.Int[-50_000_000, 50_000_000].Select(cents => cents / 100.0).Array[3].Array[1, 40];
        var dialects = Gen.Select(
            Gen.OneOfConst(',', ';', '\t'),
            Gen.OneOfConst(".,", ",.", ", ", ".'"),
            Gen.OneOfConst("\n", "\r\n", "\n\n"),
            Gen.Bool);
        var dates = Gen.OneOfConst(
            "yyyy-MM-dd",
            "dd.MM.yyyy HH:mm",
            "M/d/yyyy h:mm tt",
            "dd/MM/yy",
            "d MMM yyyy",
            "yyyy/MM/dd",
            "o");
        foreach (var (table, dialect, date) in Check.Cases(Gen.Select(rewards, dialects, dates), 300))
        {
            var (separator, marks, newline, newestFirst) = dialect;
            var format = new NumberFormatInfo { NumberDecimalSeparator = marks[..1], NumberGroupSeparator = marks[1..] };
            var rows = table.Select((row, day) => row.Select(value => $"\"{value.ToString("N2", format)}\"")
                .Prepend(new DateTime(2024, 1, 10).AddDays(day).ToString(date, CultureInfo.InvariantCulture)));
            var lines = (newestFirst ? rows.Reverse() : rows)
                .Prepend(["Date", "x", "y", "z"])
                .Select(row => string.Join(separator, row));
            Assert.Equal(table.SelectMany(row => row), Read(string.Join(newline, lines)).Rewards.ToArray());
        }
    }

    public void Dispose() => _folder.Dispose();

    private static void AssertClean(RewardTable table)
    {
        Assert.Equal(["café", "b"], table.Arms);
        Assert.Equal([1.5, 1200, double.NaN, -3, 0.25, 1], table.Rewards.ToArray());
    }

    private RewardTable Read(string text, Dialect? dialect = null) => Read(Encoding.UTF8.GetBytes(text), dialect);

    private RewardTable Read(byte[] bytes, Dialect? dialect = null) =>
        DataFile.Read(_folder.Write("t.csv", bytes), new(DataUse.Table) { Dialect = dialect ?? new() }, _notices.Add).Table!;
}
