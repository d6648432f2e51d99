using System.Text;
using PsOrleans.Reports;

namespace PsOrleans.Tests;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly List<string> _notices = [];

    [Fact]
    public void The_same_experiment_replaces_its_own_files_quietly()
    {
        Publish("one", ("a.csv", "1"), ("plots/b.svg", "1"));
        Publish("one", ("a.csv", "2"));
        Assert.Equal("2", _folder.Read("a.csv"));
        Assert.False(File.Exists(_folder["plots/b.svg"]));
        Assert.Empty(_notices);
    }

    [Fact]
    public void Another_experiments_files_and_edited_ones_are_kept()
    {
        Publish("one", ("a.csv", "first"));
        Publish("two", ("a.csv", "second"));
        _folder.Write("a.csv", "edited");
        Publish("two", ("a.csv", "second"));
        Assert.Equal(["first", "edited", "second"], new[] { "earlier/1/a.csv", "earlier/2/a.csv", "a.csv" }.Select(_folder.Read));
        Assert.Equal(2, _notices.Count);
    }

    [Fact]
    public void A_strangers_file_is_never_touched()
    {
        _folder.Write("notes.txt", "mine");
        Publish("one", ("a.csv", "1"));
        Check.Refused(() => Publish("two", ("a.csv", "2"), ("notes.txt", "2")), "notes.txt", "will not overwrite");
        Check.Refused(() => OutputFolder.Claim(_folder.Path, ["notes.txt"], _notices.Add), "notes.txt");
        Assert.Equal(("mine", "1"), (_folder.Read("notes.txt"), _folder.Read("a.csv")));
    }

    [Fact]
    public void A_folder_serves_one_run_at_a_time()
    {
        using var held = OutputFolder.Claim(_folder.Path, [], _notices.Add);
        Check.Refused(() => Publish("one"), "another run");
    }

    public void Dispose() => _folder.Dispose();

    private void Publish(string experiment, params (string Name, string Text)[] files)
    {
        using var output = OutputFolder.Claim(_folder.Path, [], _notices.Add);
        output.Publish(
            experiment,
            files.Select(file => new OutputFile(file.Name, stream => stream.Write(Encoding.UTF8.GetBytes(file.Text)))));
    }
}
