using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Tests;

/// <summary>Runs the pages on analysing files, as they are written.</summary>
[Collection<Alone>]
public sealed class AnalysisManualTests : IDisposable
{
    private const string DataFilesPage = "docs/reference/data-files.md";

    private readonly Walkthrough _reader = new();

    [Fact]
    public async Task The_guide_leads_from_files_to_conclusions_and_by_the_printed_commands_to_an_agent()
    {
        const string Page = "docs/guides/your-data.md";
        using var server = await new ServerProcess(_reader.Folder).Start();
        _reader.Url = server.Api.Url;
        await _reader.Follow(Page);

        Assert.Equal("video", (await server.Api.Get("signups/results"))["leader"]);
        var commands = Shell.Blocks(Page, "sh").Single(block => block.Contains("curl")).Trim().Split('\n');
        Assert.All(commands, command => Assert.Contains(command, _reader.Folder.Read("results/signups-fit/report.html")));

        var experiment = Make.Yaml(_reader.Folder.Read("results/latency-fit/experiment.yaml"));
        var model = Catalog.BuiltIn.ReadWritten<Model>(_reader.Folder.Read("results/latency-fit/description.json"));
        Assert.Equal("latency-fitted", experiment.Name);
        Assert.Equal((Goal.Minimize, Goal.Minimize), (experiment.Environments[0].Goal, model.Goal));

        var samples = Shell.Blocks("docs/reference/analysis.md", "json");
        ShownJson.AssertKeysOf(_reader.Folder.Read("results/latency-fit/result.json"), samples[0]);
        ShownJson.AssertKeysOf(_reader.Folder.Read("results/clicks/result.json"), samples[1]);
    }

    [Fact]
    public async Task The_guide_to_choosing_compares_three_policies()
    {
        await _reader.Follow("docs/guides/choosing.md");
        var policies = File.ReadLines("results/latency/summary.csv").Skip(1).Select(row => row.Split(',')[1]);
        Assert.Equal(["ps", "pucb", "sw-ucb"], policies);
    }

    [Fact]
    public async Task Each_sample_file_is_read_in_the_shape_that_its_section_describes()
    {
        await _reader.Follow(DataFilesPage);

        List<string> notes = [];
        var options = new DataOptions { Notice = notes.Add };
        var fits = Shell.Blocks(DataFilesPage, "csv")
            .Select(text => Analysis.Fit(_reader.Folder.Write("sample.csv", text), options))
            .ToList();
        Assert.Collection(
            notes.Where(note => note.StartsWith("read ", StringComparison.Ordinal)),
            note => Assert.Contains("as a table", note),
            note => Assert.Contains("as a long table", note),
            note => Assert.Contains("as a log", note),
            note => Assert.Contains("as totals of 10,000 plays of 2 arms", note));
        Assert.Equal(fits[0].Arms, fits[1].Arms);
    }

    public void Dispose() => _reader.Dispose();
}
