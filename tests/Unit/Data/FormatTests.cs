using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>Workbooks, Parquet and JSON are known by their content, and read as the same data in CSV is.</summary>
public sealed class FormatTests : DataFiles
{
    private static readonly DateTime Start = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData("table")]
    [InlineData("long")]
    [InlineData("log")]
    [InlineData("totals")]
    public async Task Every_format_gives_the_same_figures(string shape)
    {
        // Numbers such as 1.125 would be ambiguous as text, and an arm's first reward comes after the first rows.
        const int Rows = 2400;
        var (header, rows) = shape switch
        {
            "table" => Data("time,a,é", row => [Start.AddHours(row), 1 + (row % 8 / 8.0), row < 2100 ? null : 2.125]),
            "long" => Data("time,city,heat", row => [Start.AddHours(row / 2), Arm(row % 2), 1 + (row % 7 / 8.0)]),
            "log" => Data("time,arm,reward,p", row => [Start.AddHours(row), Arm(row % 3), row == 7 ? null : row % 5.0, 0.5]),
            _ => Data("time,ad,views,clicks", row => [Start.AddHours(row / 2), Arm(row % 2), 90.0 + (row % 7), row % 5.0]),
        };
        var objects = rows.ConvertAll(row => header.Zip(row).Where(cell => cell.Second is not null).ToDictionary());
        var lines = string.Join("\r\n", objects.Select(each => JsonSerializer.Serialize(each)));
        var csv = Read(Lines(string.Join(',', header), Rows, row => string.Join(',', rows[row].Select(AsText))));
        Assert.Equal(shape, csv.Input.ToJson()["shape"]!.ToString());

        byte[][] files =
        [
            Workbook.Write(("Sheet1", rows.Prepend([.. header]))),
            await ParquetFile.Write(header, rows, rowsPerGroup: 1000),
            Encoding.UTF8.GetBytes(lines),
            Gzip([.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(lines)]),
            JsonSerializer.SerializeToUtf8Bytes(objects),
            JsonSerializer.SerializeToUtf8Bytes(objects, Indented),
        ];
        Assert.All(files, bytes => Assert.Equal(Figures(csv), Figures(Read(bytes))));

        static string Arm(int index) => index == 0 ? "a" : "é";
        static object? AsText(object? cell) => cell is DateTime time ? $"{time:s}" : cell;
        static (string[], List<object?[]>) Data(string header, Func<int, object?[]> row) =>
            (header.Split(','), [.. Enumerable.Range(0, Rows).Select(row)]);
    }

    [Fact]
    public void A_workbook_is_read_under_its_title_with_its_formulas_dates_and_percentages()
    {
        var file = Read(Workbook.Write(
            ("Notes", [["Exported by hand"], ["Version", 2]]),
            ("Rates", [
                ["Sign-ups by day"],
                [],
                [null, "Day", "A", "B"],
                [null, Start, Workbook.Percent(0.025), Workbook.Percent(0.04)],
                [null, Start.AddDays(1), Workbook.Formula("0.03"), Workbook.Percent(0.05)],
                [null, 45294, Workbook.Percent(0.01), Workbook.Error("#N/A")],
                [null, "Total", Workbook.Formula(""), Workbook.Formula("")],
                [],
                [null, "Source: our own counts"],
            ])));
        Assert.Equal([0.025, 0.04, 0.03, 0.05, 0.01, double.NaN], file.Table!.Rewards.ToArray());
        Assert.Equal((86_400, true), (file.Times.SecondsPerStep, file.HasRates));
        Assert.Contains("sheet 'Rates'", file.Input.Line);
    }

    [Fact]
    public void A_date_that_is_merged_over_its_arms_holds_for_each()
    {
        object?[][] rows = [["date", "ad", "sales"], [Start, "a", 1], [null, "b", 2], [Start.AddDays(1), "a", 3], [null, "b", 4]];
        Assert.Equal([1, 2, 3, 4], Read(Workbook.Write(["A2:A3", "A4:A5"], ("S", rows))).Table!.Rewards.ToArray());
        Check.Refused(() => Read(Workbook.Write(("S", rows))), "row 3, column 'date'");
    }

    [Fact]
    public void Parquet_from_pandas_is_read_with_its_index_lists_and_groups_and_never_with_wrong_booleans()
    {
        // pyarrow wrote one table with each version of data pages. Its columns are arm, reward, flag, offered and context, and
        // its rows (b, 0.1, true, [a, b], {d: x}) and (a, 1, false, null, null).
        static byte[] Pages(int version) => File.ReadAllBytes(Path.Join(Shell.Root, $"tests/Data/pages-{version}.parquet"));
        var log = Read(Pages(1), Evaluate with { Columns = new ColumnNames(Probability: "0.5") }).Log!;
        Assert.Equal([0.1, 1], log.Rewards.ToArray());
        Assert.Equal([[0, 1], null], log.Offers.ToArray());
        Assert.Equal([FieldValue.OfCategory("d", "x")], new EncodedContext(log.Contexts![0]).Values.ToArray());

        var flags = Fit with { Columns = new ColumnNames(Reward: "flag") };
        Assert.Equal([1, 0], Read(Pages(1), flags).Log!.Rewards.ToArray());
        Assert.Equal([0.1, 1], Read(Pages(2)).Log!.Rewards.ToArray());
        Check.Refused(() => Read(Pages(2), flags), "column 'flag'", "version 1.0");
    }

    [Theory]
    [InlineData("// exported today\n{\"a\": 1, \"b\": NaN, \"time\": 1704067200}\n\n{\"time\": 1704067260, \"b\": 2,}\n")]
    [InlineData("{\n  \"time\": 1,\n  \"a\": \"1\", \"note\": \"} NaN \\\" {\"\n}\n{\n  \"time\": 2, \"a\": null, \"b\": 2\n}")]
    public void JSON_is_read_as_programs_and_people_write_it(string text) =>
        Assert.Equal([1, double.NaN, double.NaN, 2], Read(text).Table!.Rewards.ToArray());

    [Fact]
    public void Of_several_sheets_with_data_one_is_chosen_by_name()
    {
        var bytes = Workbook.Write(("May", [["a", "b"], [1, 2], [3, 4]]), ("June 24", [["a", "b"], [5, 6], [7, 8]]));
        Check.Refused(() => Read(bytes), "--sheet with one of: 'May', 'June 24'");
        Check.Refused(() => Read(bytes, Fit with { Dialect = new Dialect(Sheet: "Mai") }), "Did you mean 'May'");
        Assert.Equal([5, 6, 7, 8], Read(bytes, Fit with { Dialect = new Dialect(Sheet: "june_24") }).Table!.Rewards.ToArray());
    }

    [Theory]
    [InlineData("", "without its value")]
    [InlineData("0", "without its value")]
    [InlineData("#DIV/0!", "is not a number")]
    public void A_formula_with_no_true_value_is_refused(string saved, string cause)
    {
        var cell = saved is ['#', ..] ? Workbook.Error(saved) : Workbook.Formula(saved);
        Check.Refused(() => Read(Workbook.Write(("S", [["a", "b"], [1, 2], [3, cell], [5, 6]]))), "row 3, column 'b'", cause);
    }

    [Fact]
    public async Task A_file_that_was_cut_short_is_refused()
    {
        List<object?[]> rows = [.. Enumerable.Range(0, 50).Select(row => new object?[] { row % 7.0, row % 5.0 })];
        var objects = rows.ConvertAll(row => new { a = row[0], b = row[1] });
        byte[][] files =
        [
            Workbook.Write(("S", rows.Prepend(["a", "b"]))),
            await ParquetFile.Write(["a", "b"], rows),
            Encoding.UTF8.GetBytes(string.Join('\n', objects.Select(each => JsonSerializer.Serialize(each)))),
            JsonSerializer.SerializeToUtf8Bytes(objects),
        ];
        foreach (var bytes in files)
        {
            Check.Refused(() => Read(bytes[..^1]), "cut short");
            Check.Refused(() => Read(bytes[..((bytes.Length / 2) + 3)]), "cut short");
        }
    }

    [Fact]
    public async Task What_cannot_be_opened_is_refused_with_its_cause()
    {
        var parquet = await ParquetFile.Write(["a"], [[1.0]]);
        Check.Refused(() => Read([.. "PARE"u8, .. parquet[4..^4], .. "PARE"u8]), "encrypted");
        Check.Refused(() => Read(Gzip(parquet)), "Unpack it first");
        Check.Refused(() => Read(Workbook.Encrypted()), "encrypted");
        Check.Refused(() => Read(Workbook.Zip([("data.csv", "a,b\n1,2")])), "zip archive");
        Check.Refused(() => Read(Workbook.Zip([("content.xml", "<a/>")])), "OpenDocument");
        Check.Refused(() => Read("{\"a\": 1}\n[1, 2]\n{\"a\": 2}"), "line 2", "not a complete JSON object");
        Check.Refused(() => Read("""{"a": {"0": 1, "1": 2}, "b": {"0": 3, "1": 4}}"""), "an object for each row");
    }

    [Fact]
    public void A_workbook_that_unpacks_to_gigabytes_is_refused_by_its_directory()
    {
        const int OffsetOfUnpackedSize = 24;
        var bytes = Workbook.Write(("S", [["a"], [1]]));
        var lastEntry = bytes.AsSpan().LastIndexOf("PK\x01\x02"u8);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(lastEntry + OffsetOfUnpackedSize), 3_000_000_000);
        Check.Refused(() => Read(bytes), "limit of 1 GB");
    }

    [Fact]
    public void A_log_of_Vowpal_Wabbit_is_read_with_its_actions_and_what_it_dropped()
    {
        string[] records =
        [
            """[{"EventId":"checkpoint"}]""",
            """
            {"_label_cost":-1,"_label_probability":0.8,"_labelIndex":1,"Timestamp":"2024-01-01T00:00:00.0000000Z",
             "c":{"User":{"tier":"pro"},"_multi":[{"_tag":"news"},{"i":{"id":"art"}}]}}
            """,
            """{"RewardValue":1,"EventId":"late"}""",
            """{"_label_cost":0,"_label_probability":0.5,"_labelIndex":0,"_skipLearn":true,"c":{"_multi":[{"_tag":"news"}]}}""",
            "not JSON",
            """
            {"_label_cost":"0.5","_label_probability":0.25,"_labelIndex":2,"Timestamp":"2024-01-01T00:01:00Z","pdrop":0.75,
             "a":[3,1,2],"p":[0.25,0.5,0.25],"c":{"_multi":[{"_tag":"news"},{"_tag":"tech"},{"_tag":"news"}]}}
            """,
        ];
        var file = Read(string.Join('\n', records.Select(record => record.ReplaceLineEndings(""))), Evaluate);
        var log = file.Log!;
        Assert.Equal(["art", "news", "tech"], log.Arms);
        Assert.Equal([0, 1], log.Played.ToArray());
        Assert.Equal([1, -0.5], log.Rewards.ToArray());
        Assert.Equal([0.8, 0.75], log.Probabilities.ToArray());
        Assert.Equal([1, 4], log.Weights.ToArray());
        Assert.Equal([[0, 1], [1, 2]], log.Offers.ToArray());
        Assert.Equal([FieldValue.OfCategory("User.tier", "pro")], new EncodedContext(log.Contexts![0]).Values.ToArray());
        Assert.Equal((4, 60, false), (file.Input.LeftOut, file.Times.SecondsPerStep, file.LooksLikeCost));
        Assert.Equal("_label_cost", file.Input.ColumnOf("reward"));
    }

    private static JsonSerializerOptions Indented { get; } = new() { WriteIndented = true };

    private static string Figures(DataFile file) => string.Join(
        ' ',
        file.Input.ToJson().ToJsonString(),
        file.Table?.Hash,
        string.Join(',', file.Times.Dates.ToArray()),
        file.Log is { } log ? string.Join(',', [.. log.Arms, .. log.Played.Span, .. log.Rewards.Span, .. log.Counts.Span]) : "");
}
