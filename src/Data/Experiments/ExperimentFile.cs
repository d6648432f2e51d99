using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads an experiment from a YAML or JSON file, with the tables that it names.</summary>
internal static class ExperimentFile
{
    private const int BlockLength = 1 << 14;

    public static Experiment Read(string path, Catalog catalog, Dialect dialect, Action<string> notice)
    {
        var tables = new ExperimentTables(Path.GetDirectoryName(path) ?? "", dialect, notice);
        var experiment = Parse(path, ReadText(path, dialect, notice), catalog, tables.Open);
        return experiment with { Name = experiment.Name ?? NameOf(path) };
    }

    /// <summary>The name that results take from a file.</summary>
    public static string NameOf(string path)
    {
        var unzipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^".gz".Length] : path;
        var name = Spelling.Shorten(Path.GetFileNameWithoutExtension(unzipped));
        return string.IsNullOrWhiteSpace(name) ? "experiment" : name;
    }

    /// <summary>Reads an experiment's text. Errors give the path, the line and the field.</summary>
    public static Experiment Parse(
        string path, string text, Catalog catalog, Func<string, TableModel, RewardTable?>? openTable = null)
    {
        JsonTree? tree = null;
        try
        {
            tree = ParseTree(text, isJson: path.EndsWith(".json", StringComparison.OrdinalIgnoreCase));
            return new ExperimentReader(catalog, openTable).Read(tree.Root);
        }
        catch (BadInputException error) when (!error.IsInFile)
        {
            var line = tree?.LineOf(error.Place) is { } number ? $"line {number}" : "";
            throw BadInputException.InFile(
                string.Join(", ", new[] { path, line, error.Place }.Where(part => part != "")),
                error.Problem);
        }
    }

    // JSON and YAML are both accepted under either extension. If neither parses, the extension decides which error is shown.
    private static JsonTree ParseTree(string text, bool isJson)
    {
        try
        {
            return isJson ? JsonTree.Parse(text) : YamlTree.Parse(text);
        }
        catch (BadInputException error) when (isJson != text.AsSpan().TrimStart().StartsWith('{'))
        {
            try
            {
                return isJson ? YamlTree.Parse(text) : JsonTree.Parse(text);
            }
            catch (BadInputException)
            {
                throw error;
            }
        }
    }

    private static string ReadText(string path, Dialect dialect, Action<string> notice)
    {
        using var file = new InputFile(path);
        using var reader = TextFile.Open(file, dialect.Encoding, notice);
        var text = new StringBuilder();
        var block = new char[BlockLength];
        for (var count = reader.Read(block); count > 0; count = reader.Read(block))
        {
            text.Append(block, 0, count);
            if (text.Length > Limits.DescriptionSize)
            {
                throw BadInputException.InFile(
                    path,
                    "the file is larger than the limit of 10 MB. Use 'count' and sweeps to shorten it.");
            }
        }

        return text.ToString();
    }
}
