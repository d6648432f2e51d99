namespace PsOrleans.Tests;

/// <summary>The options that say how to read a data file reach the reader.</summary>
public sealed class DataFileOptionsTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task Options_choose_the_rows_and_columns_of_totals()
    {
        _folder.Write("ads.csv", "day,shop,colour,seen,won\n1,x,a,10,0.5\n1,x,b,10,0\n1,y,a,99,1\n2,x,a,20,0.5\n2,x,b,20,0.5");
        var outcome = await Command.Run(
            _folder,
            "evaluate ads.csv --policy random --json --where shop=x --arm colour --count seen --rate won --totals running");

        // The second day adds 5 of 10 for a, and 10 of 10 for b.
        Assert.Equal(0.5, outcome.Json.GetProperty("logged").GetProperty("mean").GetDouble(), 1e-12);
        Assert.Equal(1, outcome.Json.GetProperty("input").GetProperty("leftOut").GetInt32());
        Assert.Contains("as running totals of 40 plays of 2 arms in 2 periods", outcome.Errors);
    }

    [Fact]
    public async Task Options_give_a_sampled_log_its_weights_probabilities_and_context()
    {
        var rows = Enumerable.Range(0, 200).Select(row => $"{"AB"[row % 2]},{(row % 5 == 0 ? "1,1" : "0,10")},{row % 3}");
        _folder.Write("ab.csv", string.Join('\n', rows.Prepend("variant,click,weight,age")));
        const string Options = "--probability even --weight weight --context age";
        var json = (await Command.Run(_folder, $"evaluate ab.csv --policy random --json {Options}")).Json;
        Assert.Equal(40.0 / 1640, json.GetProperty("policies")[0].GetProperty("ips").GetProperty("mean").GetDouble(), 1e-12);
        Assert.Equal("age", json.GetProperty("input").GetProperty("columns").GetProperty("context").GetString());
    }

    public void Dispose() => _folder.Dispose();
}
