using System.Text.Json.Nodes;

namespace PsOrleans.Bench;

/// <summary>Calls a server over HTTP, with one key or none.</summary>
internal sealed class Caller : IDisposable
{
    private readonly HttpClient _http;

    public Caller(LiveServer server, string? key = null)
    {
        _http = new HttpClient { BaseAddress = server.Url };
        if (key is not null)
            _http.DefaultRequestHeaders.Authorization = new("Bearer", key);
    }

    /// <summary>Gives the tenant's key.</summary>
    public async Task<string> NewTenant(string name)
    {
        using var response = await _http.PostAsync("/v1/tenants", new StringContent($$"""{"name": "{{name}}"}"""));
        return (string)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["key"]!;
    }

    /// <summary>Gives the answer's status, or 0 if it was cancelled.</summary>
    public async Task<int> Send(string method, string path, string body = "", CancellationToken cancellation = default)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path) { Content = new StringContent(body) };
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            return (int)response.StatusCode;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return 0;
        }
    }

    /// <summary>Asks for a decision without the thread pool. A refusal fails the benchmark.</summary>
    public void Decide(string agent, string body = "")
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/v1/agents/{agent}/decisions");
        request.Content = new StringContent(body);
        using var response = _http.Send(request);
        response.EnsureSuccessStatusCode();
    }

    public void Dispose() => _http.Dispose();
}
