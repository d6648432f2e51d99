using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>A tenant to create.</summary>
internal sealed record NewTenant
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may use. By default there is no limit.</summary>
    public Quotas? Quotas { get; init; }
}

/// <summary>A key to make.</summary>
internal sealed record NewKey
{
    /// <summary>Which of the tenant's keys: full, which is the default, or decide, which can only decide and reward.</summary>
    public KeyScope Scope { get; init; }
}

/// <summary>The routes under /v1/tenants.</summary>
internal sealed class TenantRoutes(IGrainFactory grains)
{
    // Where the name stands in /v1/tenants/{tenant}, split at its slashes.
    private const int TenantSegment = 3;

    private IDirectoryGrain Directory => grains.GetGrain<IDirectoryGrain>(0);

    public void Map(IEndpointRouteBuilder app)
    {
        var tenants = app.MapGroup("/v1/tenants").WithTags("Tenants").Allow(AccessLevel.Admin);
        tenants.MapPost("", (Delegate)Create).Named("createTenant", "Create a tenant, and show its key this once")
            .Takes<NewTenant>().Produces<TenantKey>(201);
        tenants.MapGet("", List).Named("listTenants", "List the tenants, a page at a time");
        tenants.MapGet("{tenant}", Get).Named("getTenant", "Show a tenant's quotas");
        tenants.MapDelete("{tenant}", Delete).Named("deleteTenant", "Delete a tenant with all its data").Produces(204);
        tenants.MapPost("{tenant}/key", ReplaceKey).Named("replaceKey", "Make a new key, and end the old one of its scope")
            .Takes<NewKey>(isRequired: false);
        tenants.MapPut("{tenant}/quotas", SetQuotas).Named("setQuotas", "Replace a tenant's quotas").Takes<Quotas>();
    }

    private async Task<ITenantGrain> Grain(HttpContext context, string tenant) =>
        grains.GetGrain<ITenantGrain>((await Get(context, tenant)).Number);

    private async Task<IResult> Create(HttpContext context)
    {
        var tenant = (await context.Json()).As<NewTenant>();
        var key = await Directory.Create(
            Names.Check(tenant.Name, new("name")), tenant.Quotas?.Checked(new("quotas")) ?? new Quotas());
        context.Response.Headers.CacheControl = "no-store";
        return Results.Created($"{context.Request.PathBase}/v1/tenants/{Uri.EscapeDataString(key.Name)}", key);
    }

    private Task<TenantPage> List(string? after, string? limit)
    {
        var page = RequestReader.Page(after, limit);
        return Directory.List(page.After, page.Limit);
    }

    private Task<Tenant> Get(HttpContext context, string tenant) =>
        Directory.Find(Names.Check(context.Name(tenant, TenantSegment), new("tenant")));

    private async Task<IResult> Delete(HttpContext context, string tenant)
    {
        await (await Grain(context, tenant)).Delete();
        return Results.NoContent();
    }

    private async Task<TenantKey> ReplaceKey(HttpContext context, string tenant)
    {
        // A scope that was overlooked would end the full key, and hand out another.
        new Field("scope").Require(
            !context.Request.Query.ContainsKey("scope"), """give this in the body, as in {"scope": "decide"}.""");
        var scope = (await context.Json()).As<NewKey>().Scope;
        var grain = await Grain(context, tenant);
        context.Response.Headers.CacheControl = "no-store";
        return await (scope == KeyScope.Decide ? grain.ReplaceDecideKey() : grain.ReplaceKey());
    }

    private async Task<Tenant> SetQuotas(HttpContext context, string tenant)
    {
        var quotas = (await context.Json()).As<Quotas>().Checked();
        return await (await Grain(context, tenant)).SetQuotas(quotas);
    }
}
