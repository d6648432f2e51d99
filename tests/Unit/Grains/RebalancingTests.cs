using PsOrleans.Grains;

namespace PsOrleans.Tests;

public sealed class RebalancingTests
{
    [Theory]
    [InlineData(30, new[] { 0.0 }, 15)]
    [InlineData(30, new[] { 0.0, 0.0 }, 20)]
    [InlineData(33, new[] { 330.0, 330, 330, 330, 330, 330, 330, 330, 330, 0 }, 3)]
    [InlineData(30, new[] { 250.0, 240 }, 0)]
    [InlineData(1, new[] { 0.0 }, 0)]
    [InlineData(30, new double[0], 0)]
    public void A_silo_hands_on_what_it_has_above_the_mean_if_another_has_much_less(int agents, double[] others, int moved)
    {
        var moves = Rebalancing.Plan([.. Enumerable.Repeat(10.0, agents)], others, new Random(1));
        Assert.Equal(moved, moves.Count);
        Assert.All(moves.CountBy(move => move.Silo), each => Assert.Equal(moved / others.Count(load => load == 0), each.Value));
    }

    [Fact]
    public void Uneven_agents_come_to_rest_with_no_silo_far_above_the_others()
    {
        var random = new Random(1);
        List<double>[] silos = [[.. Enumerable.Range(1, 60).Select(rank => 1000.0 / (rank + 2))], [], []];
        var lastMove = 0;
        for (var round = 1; round <= 10; round++)
        {
            foreach (var silo in silos)
            {
                var others = Array.FindAll(silos, other => other != silo);
                var moves = Rebalancing.Plan(silo, Array.ConvertAll(others, other => other.Sum()), random);
                foreach (var (agent, target) in moves.OrderDescending())
                {
                    others[target].Add(silo[agent]);
                    silo.RemoveAt(agent);
                    lastMove = round;
                }
            }
        }

        Assert.InRange(lastMove, 1, 3);
        Assert.InRange(silos.Min(silo => silo.Sum()) / silos.Max(silo => silo.Sum()), 0.75, 1);
    }
}
