using System.Collections.Immutable;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>What a caller may do. <see cref="AccessLevel"/> says which roles each kind of route admits.</summary>
internal static class Roles
{
    /// <summary>Uses one tenant's agents.</summary>
    public const string Tenant = "tenant";

    /// <summary>Asks one tenant's agents for decisions, and reports rewards.</summary>
    public const string Decider = "decider";

    /// <summary>Sees the metrics and the experiments.</summary>
    public const string Operator = "operator";

    /// <summary>Manages the tenants and their keys.</summary>
    public const string Admin = "admin";
}

/// <summary>Who makes a request. All requests with one key share one instance, so its claims must not be changed.</summary>
/// <param name="scheme">How it was authenticated.</param>
/// <param name="tenant">The tenant for which it acts, or null for the admin.</param>
/// <param name="roles">Its <see cref="Roles"/>.</param>
internal sealed class Caller(string scheme, Tenant? tenant, params string[] roles)
    : ClaimsPrincipal(new ClaimsIdentity(roles.Select(role => new Claim(ClaimTypes.Role, role)), scheme))
{
    private ImmutableHashSet<AuthorizationPolicy> _granted = [];

    public string Scheme => scheme;

    public Tenant? Tenant => tenant;

    /// <summary>The request's caller, or null if it sent no valid key or its route reads none.</summary>
    public static Caller? Of(HttpContext context) =>
        context.Features.Get<IAuthenticateResultFeature>()?.AuthenticateResult?.Principal as Caller;

    public AuthenticateResult ToResult() => AuthenticateResult.Success(new AuthenticationTicket(this, scheme));

    public bool WasGranted(AuthorizationPolicy policy) => _granted.Contains(policy);

    // A race can only lose a grant, which is then evaluated again.
    public void RememberGrant(AuthorizationPolicy policy) => _granted = _granted.Add(policy);
}
