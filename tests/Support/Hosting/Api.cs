using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

internal sealed record Answer(int Status, string Text, HttpResponseHeaders Headers)
{
    /// <summary>The body of a success.</summary>
    public JsonNode Json
    {
        get
        {
            Assert.True(Status is 200 or 201, $"{Status} {Text}");
            return JsonNode.Parse(Text)!;
        }
    }

    public string this[string key] => Json[key]!.ToString();

    public double[] Arms(string key) => [.. Json["arms"]!.AsArray().Select(arm => (double)arm![key]!)];

    public void Holds(Belief belief)
    {
        for (var arm = 0; arm < belief.ArmCount; arm++)
        {
            Assert.Equal(belief.Mean(arm), Arms("mean")[arm], 1e-9);
            Assert.Equal(Math.Sqrt(belief.Variance(arm)), Arms("sd")[arm], 1e-9);
            Assert.Equal(Math.Sqrt(belief.DurableVariance(arm)), Arms("durableSd")[arm], 1e-9);
        }
    }

    public void IsProblem(int status, params string[] parts)
    {
        Assert.True(Status == status, $"{Status} {Text}");
        Assert.All(parts, part => Assert.Contains(part, (string)JsonNode.Parse(Text)!["detail"]!));
    }

    /// <summary>Checks that it is an error as OFREP has it.</summary>
    public void IsFlagError(int status, string key, string code, string detail)
    {
        Assert.True(Status == status, $"{Status} {Text}");
        var error = JsonNode.Parse(Text)!;
        Assert.Equal((key, code), ((string?)error["key"], (string?)error["errorCode"]));
        Assert.Contains(detail, (string?)error["errorDetails"]);
    }
}

/// <summary>A server's HTTP API, with one key or none. Paths with no leading slash lie under /v1/agents/.</summary>
internal sealed record Api(string Url, string? Key = null)
{
    private static readonly HttpClient Http = new(
        new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false });

    public async Task<Answer> Send(string method, string path, object? body = null, params (string Name, string Value)[] headers)
    {
        var target = new Uri(
            path.StartsWith('/') ? Url + path : $"{Url}/v1/agents/{path}",
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(new HttpMethod(method), target);
        request.Content = body switch
        {
            null => null,
            byte[] bytes => new ByteArrayContent(bytes),
            _ => new StringContent(body as string ?? JsonSerializer.Serialize(body, JsonSerializerOptions.Web)),
        };
        foreach (var (name, value) in Key is null ? headers : [.. headers, ("Authorization", $"Bearer {Key}")])
            request.Headers.TryAddWithoutValidation(name, value);
        using var response = await Http.SendAsync(request);
        return new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response.Headers);
    }

    /// <summary>The answer, or null if the server is down or unavailable.</summary>
    public async Task<Answer?> Try(string method, string path, object? body = null)
    {
        try
        {
            return await Send(method, path, body).WaitAsync(TimeSpan.FromSeconds(3)) is { Status: not 503 } answer
                ? answer
                : null;
        }
        catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException or TimeoutException)
        {
            return null;
        }
    }

    public Task<Answer> Get(string path) => Send("GET", path);

    public Task<Answer> Put(string path, object? body = null) => Send("PUT", path, body);

    public Task<Answer> Post(string path, object? body = null) => Send("POST", path, body);

    public Task<Answer> Delete(string path) => Send("DELETE", path);

    /// <summary>Creates an agent with a name of its own from YAML, which is shorter, and gives that name.</summary>
    public async Task<string> Create(string yaml)
    {
        var name = $"agent-{Guid.NewGuid()}";
        Assert.Equal(name, (await Put(name, Make.Json(yaml)))["name"]);
        return name;
    }

    public async Task<Chosen> Decide(string agent, object? request = null) =>
        (await Post($"{agent}/decisions", request)).Json.Deserialize<Chosen>(JsonSerializerOptions.Web)!;

    /// <summary>So many decisions, many at a time, in the order in which they were made.</summary>
    public async Task<Chosen[]> DecideMany(string agent, int count)
    {
        var decisions = new Chosen[count];
        await Parallel.ForAsync(
            0, count, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (i, _) => decisions[i] = await Decide(agent));
        return [.. decisions.OrderBy(decision => Serving.DecisionId.PositionOf(decision.Id))];
    }

    public async Task<string> Reward(string agent, string decision, double value) =>
        (await Post($"{agent}/rewards", new { decision, value }))["status"];

    /// <summary>The log's rows, whose cells hold no commas.</summary>
    public async Task<string[][]> Log(string agent, string query = "")
    {
        var log = await Get($"{agent}/log{query}");
        Assert.True(log.Status == 200, log.Text);
        return [.. log.Text.Split('\n')[1..^1].Select(line => line.Split(','))];
    }
}

internal sealed record Chosen(string Id, string Arm, double Probability)
{
    /// <summary>The place of an arm that has its default name.</summary>
    public int Place => int.Parse(Arm, provider: null) - 1;
}
