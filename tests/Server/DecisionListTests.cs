using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>Many decisions in one request.</summary>
public abstract class DecisionListTests(Served served)
{
    private Api Api => served.Api;

    [Fact]
    public async Task A_list_gets_the_answers_that_its_requests_would_get_one_by_one()
    {
        object[] requests =
        [
            new { id = "first" }, new { subject = "ann", id = "second" }, new { arms = new[] { "3" }, id = "third" },
            new { id = "first" }, new { subject = "ann" }, .. Enumerable.Range(0, 20).Select(index => new { id = $"{index}" }),
        ];
        var single = await Api.Create(Agents.Yaml("ar1"));
        List<Chosen> expected = [];
        foreach (var request in requests)
            expected.Add(await Api.Decide(single, request));

        var listed = await Api.Create(Agents.Yaml("ar1"));
        Assert.Equal(expected, await DecideAll(listed, requests));
        await (await served.Grain(listed)).Unload();
        Assert.Equal(expected, await DecideAll(listed, requests));
        Assert.Equal("23", (await Api.Get(listed))["decisions"]);
        Assert.Empty(await DecideAll(listed, []));
    }

    [Fact]
    public async Task A_list_with_one_bad_request_makes_no_decision()
    {
        var agent = await Api.Create("{ arms: [a, b] }");
        (string Body, string Place)[] cases =
        [
            ("""[{}, {"arms": ["c"]}]""", "[1].arms[0]"),
            ("""[{}, {}, {"id": ""}]""", "[2].id"),
            ("""[{}, {"count": 2}]""", "[1].count"),
            ("""[{}, {"subjects": "ann"}]""", "[1].subjects"),
            ("[{}, null]", "[1]"),
            ($"[{string.Join(',', Enumerable.Repeat("{}", 10_001))}]", "10,000"),
        ];
        foreach (var (body, place) in cases)
            (await Api.Post($"{agent}/decisions", body)).IsProblem(400, place);
        Assert.Equal("0", (await Api.Get(agent))["decisions"]);
    }

    private async Task<Chosen[]> DecideAll(string agent, object[] requests) =>
        (await Api.Post($"{agent}/decisions", requests)).Json["results"].Deserialize<Chosen[]>(JsonSerializerOptions.Web)!;
}
