using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>Who may use a route. Every route states one level with <see cref="AccessLevels.Allow"/>, or is closed.</summary>
/// <param name="Policy">It must go by the <see cref="Caller"/> alone, since a caller's grants are cached. Null for none.</param>
/// <param name="Refusal">What a caller with another kind of key is told.</param>
internal sealed record AccessLevel(AuthorizationPolicy? Policy, string Refusal = "")
{
    private const string NeedsAdminKey = "this needs the admin key.";
    private const string NeedsTenantKey = "the admin key has no agents. Use a tenant's key, which POST /v1/tenants makes.";

    /// <summary>Anyone. A key is not even read.</summary>
    public static AccessLevel Anonymous { get; } = new(Policy: null);

    /// <summary>Anyone, but a key is read. The route must itself choose what to show to its caller.</summary>
    public static AccessLevel Viewer { get; } = new(Always(true));

    /// <summary>Either of a tenant's keys, or anyone on a server with no keys.</summary>
    public static AccessLevel Decide { get; } = new(AnyOf(Roles.Tenant, Roles.Decider), NeedsTenantKey);

    /// <summary>A tenant's full key, or anyone on a server with no keys.</summary>
    public static AccessLevel Tenant { get; } = new(AnyOf(Roles.Tenant), NeedsTenantKey);

    /// <summary>The admin key, or anyone on a server with no keys.</summary>
    public static AccessLevel Operator { get; } = new(AnyOf(Roles.Operator), NeedsAdminKey);

    /// <summary>The admin key, so a server with no keys refuses everyone.</summary>
    public static AccessLevel Admin { get; } = new(AnyOf(Roles.Admin), NeedsAdminKey);

    /// <summary>Nobody: the level of a route that states none.</summary>
    public static AccessLevel Closed { get; } = new(Always(false), "this route does not say who may use it, so it is closed.");

    public static AccessLevel Of(HttpContext context) => context.GetEndpoint()?.Metadata.GetMetadata<AccessLevel>() ?? Closed;

    private static AuthorizationPolicy AnyOf(params string[] roles) =>
        new AuthorizationPolicyBuilder().RequireRole(roles).Build();

    private static AuthorizationPolicy Always(bool isAllowed) =>
        new AuthorizationPolicyBuilder().RequireAssertion(_ => isAllowed).Build();
}

internal static class AccessLevels
{
    /// <summary>
    /// States who may use a route, or a group of them. A route must meet its group's policy as well as its own, so one that
    /// admits more callers belongs in another group.
    /// </summary>
    public static TBuilder Allow<TBuilder>(this TBuilder routes, AccessLevel level)
        where TBuilder : IEndpointConventionBuilder
    {
        routes.WithMetadata(level);
        return level.Policy is { } policy ? routes.RequireAuthorization(policy) : routes.AllowAnonymous();
    }
}
