using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Who looks at the dashboard.</summary>
/// <param name="Tenant">The tenant whose agents it may see.</param>
/// <param name="IsOperator">Whether it may see the experiments.</param>
/// <param name="NeedsKey">Whether the server has keys.</param>
/// <param name="ServerUrl">Where it reaches the server.</param>
internal sealed record Viewer(Tenant? Tenant, bool IsOperator, bool NeedsKey, string ServerUrl)
{
    public bool IsAnonymous => Tenant is null && !IsOperator;

    public static Viewer Of(HttpContext context)
    {
        var caller = Caller.Of(context);
        var request = context.Request;
        return new Viewer(
            caller?.IsInRole(Roles.Tenant) == true ? caller.Tenant : null,
            IsOperator: caller?.IsInRole(Roles.Operator) == true,
            NeedsKey: caller?.Scheme != DevelopmentAuthentication.Scheme,
            ServerUrl: $"{request.Scheme}://{request.Host}{request.PathBase}");
    }
}
