using PsOrleans.Data;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ExperimentFileTests
{
    private const string Clean = """
        horizon: 100
        environments:
          - model: ar1
            arms:
              - { gamma: 0.1, sd: 1, noise: 1 }
              - { gamma: 0.9, sd: 1, noise: 1 }
        policies: [ps, ts]
        """;

    [Theory]
    [InlineData(
        "a.json",
        """
            { "horizon": 1e2, "policies": ["ps", {"kind": "ts"}], // a comment
              "environments": [{ "model": "ar1", "arms": [{"gamma": 0.1, "sd": 1, "noise": 1}, {"gamma": "0.9", "sd": 1, "noise": 1},] }] }
            """)]
    [InlineData(
        "a.yml",
        """
            ---
            Horizon: 100
            Environments: { Model: AR1, arms: [&arm { gamma: .1, SD: 1, noise: 1 }, { <<: *arm, gamma: 0.9 }] }
            Policies: [{ kind: PS, lookahead: .inf }, TS]
            """)]
    public void Other_spellings_give_the_same_experiment(string path, string text) =>
        Assert.Equal(Yaml(Clean).Fingerprint, ExperimentFile.Parse(path, text, Catalog.BuiltIn).Fingerprint);

    [Theory]
    [InlineData("gamma: 0.9", "gama: 0.9", "test.yaml, line 6, environments[0].arms[1].gama", "Did you mean 'gamma'?")]
    [InlineData("gamma: 0.9", "gamma: 1.2", "line 6, environments[0].arms[1].gamma", "from 0 to 1")]
    [InlineData("gamma: 0.9", "gamma: 0,9", "line 6", "Use a point for decimals")]
    [InlineData("gamma: 0.9", "gamma: .nan", "line 6", "not a finite number")]
    [InlineData("gamma: 0.9", "gamma: 0.9, halfLife: 3", "line 6", "Keep one")]
    [InlineData("gamma: 0.9", "gamma: { sweep: [0.5, 2] }", "line 6, environments[0].arms[1].gamma", "2 is out of range")]
    [InlineData("gamma: 0.9", "gamma: 0.9, count: 100000", "arms", "limit is 100,000")]
    [InlineData("0.9, sd: 1,", "0.9,", "line 6", "'sd' is missing")]
    [InlineData("[ps, ts]", "[ps, tss]", "line 7, policies[1]", "Did you mean 'ts'?")]
    [InlineData("[ps, ts]", "[ps, ps]", "line 7", "two policies are named 'ps'")]
    [InlineData("[ps, ts]", "[ps, ts", "line 7", "'[' is never closed")]
    [InlineData("0.1, sd: 1, noise: 1 }", "0.1, sd: 1, noise: 1", "line 5", "'{' is never closed")]
    [InlineData("gamma: 0.9", "gamma: [0.5, 0.9]", "line 6", "sweep")]
    [InlineData(
        "[ps, ts]",
        "[{ kind: ps, assume: { model: ar1, arms: { gamma: 1, sd: 1, noise: 1 } } }]",
        "assume.arms",
        "is 2")]
    [InlineData("horizon: 100", "horizon: 2e9", "line 1, horizon", "1,000,000,000")]
    [InlineData("horizon: 100", "horizon: 100\nhorizon: 5", "line 2", "given twice")]
    [InlineData("horizon: 100", "trials: 5", "horizon", "no length of its own")]
    [InlineData("    arms:", "\tarms:", "line ", "spaces, not tabs")]
    public void A_fault_is_named_with_its_place_and_its_fix(string good, string bad, string place, string fix) =>
        Check.Refused(() => Yaml(Clean.Replace(good, bad)), place, fix);

    [Fact]
    public void Sweeps_multiply_out_and_extend_the_names()
    {
        var experiment = Yaml(Clean.Replace("0.1", "{ sweep: [0.1, 0.3] }").Replace("0.9, sd: 1", "0.9, sd: { sweep: [1, 2] }")
            .Replace("ts]", "{ kind: ps, lookahead: { sweep: [1, 5] } }]"));
        Assert.Equal(
            ["ar1 gamma=0.1 sd=1", "ar1 gamma=0.1 sd=2", "ar1 gamma=0.3 sd=1", "ar1 gamma=0.3 sd=2"],
            experiment.Environments.Select(model => model.Name));
        Assert.Equal([Arm(0.3), Arm(0.9, sd: 2)], ((Ar1Model)experiment.Environments[3]).Arms);
        Assert.Equal([null, "ps lookahead=1", "ps lookahead=5"], experiment.Policies.Select(policy => policy.Name));
    }

    [Fact]
    public void Names_that_look_like_other_values_stay_text()
    {
        var model = Yaml(
            Clean.Replace("gamma: 0.1", "name: no, gamma: 0.1").Replace("gamma: 0.9", "name: 007, gamma: 0.9")
        ).Environments[0];
        Assert.Equal(["no", "007"], model.ArmNames());
    }

    [Fact]
    public void Files_that_would_grow_without_bound_are_refused()
    {
        var aliases =
            "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 25).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));
        var sweep = $"{{ sweep: [{string.Join(", ", Enumerable.Range(1, 1000))}] }}";
        Check.Refused(() => Yaml(aliases), "limit of 10 MB");
        Check.Refused(() => Yaml("a: " + new string('[', 100_000)), "limit of 32");
        Check.Refused(() => Yaml(Clean.Replace("sd: 1", $"sd: {sweep}")), "2,000,000 cells", "100,000");
    }

    [Fact]
    public void A_table_is_found_beside_its_experiment_and_its_content_is_part_of_the_fingerprint()
    {
        using var folder = new Folder();
        var path = folder.Write("sub/wind.yaml", "{ environments: [{ model: table, file: t.csv }], policies: [random] }");
        string Fingerprint(string table)
        {
            folder.Write("sub/t.csv", table);
            return ExperimentFile.Read(path, Catalog.BuiltIn, new Dialect(), _ => { }).Fingerprint;
        }

        Assert.Equal(Fingerprint("a,b\n1,2\n"), Fingerprint("a;b\r\n1,0;2\r\n"));
        Assert.NotEqual(Fingerprint("a,b\n1,2\n"), Fingerprint("a,b\n1,3\n"));
        Check.Refused(() => Fingerprint("a,b\n1,2\n1-2,3\n"), "t.csv, line 3, column 'a'");
    }
}
