using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PsOrleans.Bandits;

/// <summary>Reads and checks an experiment, multiplying out the sweeps in its environments and policies.</summary>
internal sealed partial class ExperimentReader(Catalog catalog, Func<string, TableModel, RewardTable?>? openTable)
{
    /// <summary>The key by which a JSON file tells an editor of its schema. It means nothing here.</summary>
    public const string SchemaKey = "$schema";

    private readonly DescriptionReader _reader = new(catalog, openTable);

    public Experiment Read(JsonNode? root)
    {
        if (root is not JsonObject keys)
            throw new BadInputException("", "this is not an experiment. Give the keys horizon, environments and policies.");

        keys.Remove(SchemaKey);
        var environments = Entries(keys, "environments");
        var policies = Entries(keys, "policies");
        var experiment = _reader.Read<Experiment>(root, default);
        double Count(List<Entry> entries) => entries.Sum(entry => entry.Copies);
        new Field("policies").RequireAtMost(Count(policies), Limits.Policies, "policies");
        new Field("environments").RequireAtMost(Count(environments) * Count(policies), Limits.Cells, "cells");
        new Field("environments").RequireAtMost(
            environments.Concat(policies).Sum(entry => entry.Copies * Size(entry.Node)),
            Limits.DescriptionSize,
            "values once sweeps are expanded");

        experiment = experiment with
        {
            Environments = Expand<Model>(environments, (model, values) => model with
            {
                Name = Labelled(model.DisplayName, values),
                Swept = values.ToDictionary(value => value.Path, value => value.Value),
            }),
            Policies = Expand<Policy>(policies, (policy, values) => policy with
            {
                Name = Labelled(policy.DisplayName, values),
                Sweep = new PolicySweep(policy.DisplayName, values),
            }),
        };

        try
        {
            _ = new Plan(experiment);
            return experiment;
        }
        catch (BadInputException error) when (ListItem().Match(error.Place) is { Success: true } item)
        {
            // The check counts items after expansion; the user knows them as written.
            var index = int.Parse(item.Groups[2].Value, CultureInfo.InvariantCulture);
            var written = (item.Groups[1].Value == "policies" ? policies : environments)
                .SelectMany(entry => Enumerable.Repeat(entry.At, (int)entry.Copies)).ElementAt(index);
            throw new BadInputException(written + error.Place[item.Length..], error.Problem);
        }
    }

    // Finds a list's items, and hides them from the reader until each can be read with its sweeps' values.
    private List<Entry> Entries(JsonObject keys, string key)
    {
        if (keys.FirstOrDefault(entry => Spelling.Fold(entry.Key) == key).Value is not { } node)
            return [];
        _reader.Substitutes[node] = new JsonArray();
        var at = new Field(key);
        return node is JsonArray items ? [.. items.Select((item, index) => new Entry(item, at[index]))] : [new Entry(node, at)];
    }

    private List<T> Expand<T>(List<Entry> entries, Func<T, List<SweptValue>, T> label)
    {
        _reader.Substitutes.Clear();
        List<T> expanded = [];
        foreach (var entry in entries)
        {
            var sweeps = entry.Sweeps;
            foreach (var choice in Sweep.Combinations(sweeps))
            {
                var chosen = sweeps.Zip(choice, (sweep, index) => (sweep, index)).ToList();
                chosen.ForEach(each => _reader.Substitutes[each.sweep.Marker] = each.sweep.Values[each.index]);
                var item = _reader.Read<T>(entry.Node, entry.At);
                var values = chosen.ConvertAll(each =>
                    new SweptValue(each.sweep.Path, each.sweep.Label(each.index, sweeps), each.sweep.Value(each.index)));
                expanded.Add(values.Count == 0 ? item : label(item, values));
            }
        }

        return expanded;
    }

    private static string Labelled(string name, List<SweptValue> values) =>
        string.Join(' ', values.Select(value => value.Label).Prepend(name));

    // How many values one expanded copy of a node holds, on average over its sweeps.
    private static double Size(JsonNode? node) =>
        node switch
        {
            JsonObject marker when Sweep.IsMarker(marker) && marker.First().Value is JsonArray { Count: > 0 } values =>
                values.Average(Size),
            JsonObject keys => keys.Sum(entry => Size(entry.Value)),
            JsonArray items => items.Sum(Size),
            _ => 1,
        };

    [GeneratedRegex(@"^(environments|policies)\[(\d+)\]")]
    private static partial Regex ListItem();

    /// <summary>An environment or a policy as it was written.</summary>
    private sealed record Entry(JsonNode? Node, Field At)
    {
        public IReadOnlyList<Sweep> Sweeps { get; } = Find(Node, At);

        public double Copies => Sweeps.Aggregate(1.0, (product, sweep) => product * sweep.Values.Count);

        private static List<Sweep> Find(JsonNode? node, Field at)
        {
            List<Sweep> sweeps = [.. Sweep.Within(node, at)];
            at.RequireAtMost(sweeps.Count, Limits.Sweeps, "sweeps");
            return sweeps;
        }
    }
}
