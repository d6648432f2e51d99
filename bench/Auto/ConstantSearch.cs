using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Bench;

/// <summary>
/// Searches for <see cref="AutoConstants"/> by simultaneous perturbation (Spall), from the current ones. Each round moves the
/// logarithms of all constants by random signs, one way and then the other. Both settings play the same new scenarios and
/// tables with the same luck, and the constants take a small step towards the better.
/// </summary>
internal sealed class ConstantSearch(IReadOnlyList<double[][]> realTables)
{
    // In units of each constant's scale. The step shrinks by so much over the search.
    private const double Perturbation = 0.6;
    private const double Step = 0.008;
    private const double StepDecay = 0.7;
    private const double MaxDifference = 8;

    // The result is an average of about the last sixth of the rounds.
    private const double AveragingSpeed = 6;

    // A kind's regret counts relative to its running mean, so that the search lowers their geometric mean.
    private const double RunningRate = 0.005;

    // Coverage earns a bonus that grows as a kind's falls under the wanted one, and a wide sd where nothing drifts is penalised.
    private const double WantedCoverage = 0.925;
    private const double CoverageSlope = 100;
    private const double MaxCoverageWeight = 3;
    private const double WantedSdRatio = 1.6;
    private const double SdWeight = 7;

    private const double TableWeight = 12;
    private const int TableRows = 3000;

    private readonly Rng _rng = new(1);
    private readonly double[] _meanRegrets = Array.ConvertAll(Scenario.Kinds, _ => 0.25);
    private readonly double[] _meanCoverages = Array.ConvertAll(Scenario.Kinds, _ => WantedCoverage);

    /// <param name="rounds">About ten rounds take a second.</param>
    /// <param name="tableFiles">Real tables with no gaps, to play along with the generated ones.</param>
    public static void Run(int rounds, string[] tableFiles)
    {
        var tables = tableFiles
            .Select(path => Files.ReadTable(path))
            .Select(table => Enumerable.Range(0, table.Rows).Select(row => table[row].ToArray()).ToArray());
        var found = new ConstantSearch([.. tables]).Search(rounds);
        foreach (var number in Numbers(JsonSerializer.SerializeToNode(found)!))
            Console.WriteLine($"{number.GetPath()[2..]} {(double)number:G2}");
    }

    private static IEnumerable<JsonNode> Numbers(JsonNode node) =>
        node is JsonObject record ? record.SelectMany(field => Numbers(field.Value!)) : [node];

    private static AutoConstants FromLogarithms(IEnumerable<double> logarithms)
    {
        var root = JsonSerializer.SerializeToNode(AutoConstants.Default)!;
        foreach (var (number, logarithm) in Numbers(root).ToList().Zip(logarithms))
            number.ReplaceWith(Math.Exp(logarithm));
        return root.Deserialize<AutoConstants>()!;
    }

    /// <summary>By how much a constant's logarithm must change to matter.</summary>
    private static double Scale(string path) => path.Split('.') switch
    {
        [_, _, "PriorOdds" or "MinWeight", _] or [_, "StationaryMinWeight" or "IdleVariance"] => 1,
        [_, "OffsetDrawShare" or "MeanTempering" or "VarianceTempering"] => 0.25,
        _ => 0.5,
    };

    /// <summary>Kinds on which plain Thompson sampling does well count for more, since <c>auto</c> must stay near it.</summary>
    private static double Weight(string kind) => kind is "ab-still" or "cycle-batched" or "slow-sales" ? 1.5 : 1;

    private AutoConstants Search(int rounds)
    {
        var numbers = Numbers(JsonSerializer.SerializeToNode(AutoConstants.Default)!).ToList();
        var scales = numbers.Select(number => Scale(number.GetPath())).ToArray();
        var logarithms = numbers.Select(number => Math.Log((double)number)).ToArray();
        var average = logarithms.ToArray();
        for (var round = 1; round <= rounds; round++)
        {
            var direction = Array.ConvertAll(scales, scale => _rng.Next(2) == 0 ? scale : -scale);
            var seed = _rng.Next(int.MaxValue);
            double LossAt(double distance) =>
                Loss(FromLogarithms(logarithms.Zip(direction, (logarithm, change) => logarithm + (distance * change))), seed);

            var difference = Math.Clamp(LossAt(Perturbation) - LossAt(-Perturbation), -MaxDifference, MaxDifference);
            for (var i = 0; i < logarithms.Length; i++)
            {
                logarithms[i] -= Step * (1 - (StepDecay * round / rounds)) * difference * direction[i];
                average[i] += (logarithms[i] - average[i]) * Math.Min(1, AveragingSpeed / round);
            }
        }

        return FromLogarithms(average);
    }

    /// <summary>The loss on one scenario of each kind, and on one table for each of two policies.</summary>
    private double Loss(AutoConstants constants, int seed)
    {
        var grid = new FilterGrid(constants, lookahead: null);
        var rng = new Rng(seed);
        var loss = 0.0;
        foreach (var (index, kind) in Scenario.Kinds.Index())
        {
            var scenario = Scenario.Generate(kind, rng);
            var trial = new QuickTrial(grid, new PredictiveSampling(), scenario.Arms, rng.Next(int.MaxValue));
            var regret = trial.Play(scenario);
            _meanRegrets[index] += RunningRate * (regret - _meanRegrets[index]);
            _meanCoverages[index] += RunningRate * (trial.Coverage - _meanCoverages[index]);

            loss += Weight(kind) * regret / _meanRegrets[index];
            loss -= Math.Clamp(CoverageSlope * (WantedCoverage - _meanCoverages[index]), 0, MaxCoverageWeight) * trial.Coverage;
            loss += SdWeight * trial.SdRatios.DefaultIfEmpty(1).Average(ratio => Math.Max(0, Math.Log(ratio / WantedSdRatio)));
        }

        foreach (var policy in (BayesianPolicy[])[new PredictiveSampling(), new PredictiveUcb()])
        {
            var table = PickTable(rng);
            loss -= TableWeight * new QuickTrial(grid, policy, table[0].Length, rng.Next(int.MaxValue)).Play(table);
        }

        return loss;
    }

    /// <summary>A stretch of a real table, or else a generated one.</summary>
    private double[][] PickTable(Rng rng)
    {
        var index = rng.Next(realTables.Count + 1);
        if (index == realTables.Count)
            return Tables.Generate(rng);

        var table = realTables[index];
        var rows = Math.Min(table.Length, TableRows);
        var start = rng.Next(table.Length - rows + 1);
        return table[start..(start + rows)];
    }
}
