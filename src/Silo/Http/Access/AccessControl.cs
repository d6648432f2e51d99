using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Grains;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Puts together what decides who may make a request: with an admin key, or with none for development.</summary>
internal static class AccessControl
{
    public static IServiceCollection AddAccessControl(this IServiceCollection services, string? adminKey) => services
        .AddAuthorization(options => options.FallbackPolicy = AccessLevel.Closed.Policy)
        .AddSingleton<IPolicyEvaluator, CachingPolicyEvaluator>()
        .AddSingleton<IAuthorizationMiddlewareResultHandler, AuthorizationMiddlewareResultHandler>()
        .AddSingleton<IAuthenticationService>(provider => adminKey is null
            ? new DevelopmentAuthentication(provider.GetRequiredService<ITenantStore>())
            : new KeyAuthentication(provider.GetRequiredService<ITenantStore>(), adminKey));

    /// <summary>Adds the checks, which must come after routing.</summary>
    public static async Task UseAccessControl(this IApplicationBuilder app)
    {
        var development = app.ApplicationServices.GetRequiredService<IAuthenticationService>() as DevelopmentAuthentication;
        if (development is not null)
        {
            await development.Ready;
            app.Use(DevelopmentGuard.Check);
        }

        app.Use(AnswerUnrouted);

        // Authorization asks each request for its services. None here is scoped, so the requests are spared a scope each.
        var rootServices = new ServiceProvidersFeature { RequestServices = app.ApplicationServices };
        app.Use((context, next) =>
        {
            context.Features.Set<IServiceProvidersFeature>(rootServices);
            return next(context);
        });
        app.UseAuthorization();
        if (development is not null)
            return;
        app.Use(new RateQuota().Check);
        app.Use(new TenantGate(app.ApplicationServices.GetRequiredService<TenantShares>()).Pass);
    }

    // The fallback policy would refuse an unknown path or method, where 404 or 405 is more use to the caller.
    private static Task AnswerUnrouted(HttpContext context, RequestDelegate next)
    {
        switch (context.GetEndpoint())
        {
            case RouteEndpoint:
                return next(context);
            case { RequestDelegate: { } rejectMethod }:
                return rejectMethod(context);
            default:
                context.Response.StatusCode = StatusCodes.Status404NotFound;
                return Task.CompletedTask;
        }
    }
}
