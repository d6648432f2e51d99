using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Opens the files of an experiment's tables. A file that several tables read in the same way is read once.</summary>
/// <param name="folder">The experiment's folder.</param>
/// <param name="dialect">What the command's options say, which a table's own keys override.</param>
/// <param name="notice">Told how each file was read.</param>
internal sealed partial class ExperimentTables(string folder, Dialect dialect, Action<string> notice)
{
    private readonly Dictionary<string, RewardTable> _tables = [];

    /// <summary>The table, or null if there is no such file.</summary>
    /// <param name="file">Its path from the experiment's folder.</param>
    /// <param name="keys">The model that says how to read it.</param>
    public RewardTable? Open(string file, TableModel keys)
    {
        string[] spellings = [file, file.Replace('\\', '/')];
        if (spellings.Select(each => Path.Combine(folder, each)).FirstOrDefault(File.Exists) is not { } path)
            return null;

        var options = new ReadOptions(DataUse.Table)
        {
            Dialect = dialect with
            {
                Sheet = keys.Sheet ?? dialect.Sheet,
                Where = keys.Where ?? dialect.Where,
                TimeColumn = keys.Time ?? dialect.TimeColumn,
            },
            Columns = new ColumnNames(keys.Arm, keys.Reward, Count: keys.Count, Rate: keys.Rate, Context: keys.Context),
            AreRunningTotals = ReadOptions.ParseTotals(keys.Totals, new Field("totals")),
        };
        var reading = JsonSerializer.Serialize(new { path, keys.Sheet, keys.Where, keys.Time, keys.Totals, options.Columns });
        if (!_tables.ContainsKey(reading))
            _tables[reading] = Read(path, options);
        return _tables[reading];
    }

    // The advice names options that only the commands for data files have. Here they are the table's keys.
    private static string WithKeys(string message) => ColumnOption().Replace(message, "'$1:'");

    [GeneratedRegex(@"(?<=^| )--(arm|reward|count|rate|totals|context)\b")]
    private static partial Regex ColumnOption();

    private RewardTable Read(string path, ReadOptions options)
    {
        try
        {
            var file = DataFile.Read(path, options, message => notice(WithKeys(message)));
            notice(file.Input.Line);
            return file.ToTable();
        }
        catch (BadInputException error)
        {
            throw BadInputException.InFile(WithKeys(error.Place), WithKeys(error.Problem));
        }
    }
}
