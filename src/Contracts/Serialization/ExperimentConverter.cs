using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Sends an experiment between silos as the JSON that users write. Within a silo the record itself is passed.</summary>
[RegisterConverter]
internal sealed class ExperimentConverter : IConverter<Experiment, ExperimentSurrogate>
{
    public ExperimentSurrogate ConvertToSurrogate(in Experiment value) => new(
        DescriptionWriter.ToJson(value),
        value.Environments.OfType<TableModel>().Select(model => model.Table).DistinctBy(table => table.Hash)
            .ToDictionary(table => table.Hash, table => new TableSurrogate([.. table.Arms], table.Rewards)));

    public Experiment ConvertFromSurrogate(in ExperimentSurrogate surrogate)
    {
        var tables = surrogate.Tables.ToDictionary(
            each => each.Key,
            each => new RewardTable(each.Value.Arms, each.Value.Rewards));
        return DescriptionReader.ReadWritten<Experiment>(surrogate.Json, hash => tables[hash]);
    }
}

[GenerateSerializer, Immutable, Alias("experiment")]
internal readonly record struct ExperimentSurrogate(
    [property: Id(0)] string Json, [property: Id(1)] Dictionary<string, TableSurrogate> Tables);

[GenerateSerializer, Immutable, Alias("table")]
internal sealed record TableSurrogate([property: Id(0)] string[] Arms, [property: Id(1)] ReadOnlyMemory<double> Rewards);
