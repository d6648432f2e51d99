using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads experiments and tables as the <c>psorleans</c> command does.</summary>
public static class Files
{
    /// <summary>Reads an experiment from a YAML or JSON file, with the tables that it names.</summary>
    /// <param name="path">The file. Its tables' paths start from its folder.</param>
    /// <param name="catalog">The kinds of model and policy that it may name; by default the built-in ones.</param>
    /// <param name="options">How to read its tables' cells. Their columns are named in the experiment.</param>
    /// <exception cref="BadInputException">A file is missing, or is not valid.</exception>
    public static Experiment ReadExperiment(string path, Catalog? catalog = null, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new DataOptions();
        return ExperimentFile.Read(path, catalog ?? Catalog.BuiltIn, options.Dialect, options.Notice);
    }

    /// <summary>Reads an experiment from YAML or JSON text. Its tables' paths start from the current folder.</summary>
    /// <param name="text">The text.</param>
    /// <param name="catalog">The kinds of model and policy that it may name; by default the built-in ones.</param>
    /// <param name="options">How to read its tables' cells. Their columns are named in the experiment.</param>
    /// <exception cref="BadInputException">It is not valid, or a table is missing or not valid.</exception>
    public static Experiment ParseExperiment(string text, Catalog? catalog = null, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        options ??= new DataOptions();
        var tables = new ExperimentTables(folder: "", options.Dialect, options.Notice);
        return ExperimentFile.Parse(path: "", text, catalog ?? Catalog.BuiltIn, tables.Open);
    }

    /// <summary>Reads a table of past rewards, wide or long, or totals, for a <see cref="TableModel"/>.</summary>
    /// <exception cref="BadInputException">The file is missing or wrong, or can be read in two ways.</exception>
    public static RewardTable ReadTable(string path, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return (options ?? new DataOptions()).Read(path, DataUse.Table).ToTable();
    }
}
