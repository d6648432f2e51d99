using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// Describes the API at /openapi/v1.json. ASP.NET Core describes the answers. Bodies go through the product's own reader, so
/// their schemas come from its keys.
/// </summary>
internal static class ApiDocument
{
    // More generators of clients read 3.0 than 3.1.
    private const OpenApiSpecVersion Version = OpenApiSpecVersion.OpenApi3_0;
    private const string Scheme = "key";
    private const string HeaderScheme = "keyHeader";

    public static IServiceCollection AddApiDocument(
        this IServiceCollection services, string? root) => services.AddOpenApi(options =>
    {
        options.OpenApiVersion = Version;
        options.AddOperationTransformer(Describe).AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo
            {
                Title = "PsOrleans",
                Version = "1",
                Description = "Decisions among options whose rewards drift.",
            };
            document.Servers = [new OpenApiServer { Url = $"{root}/" }];
            var description = "A tenant's key, or under /v1/tenants the admin key. A server with no admin key takes none.";
            document.AddComponent<IOpenApiSecurityScheme>(
                Scheme,
                new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = description });
            document.AddComponent<IOpenApiSecurityScheme>(
                HeaderScheme,
                new OpenApiSecurityScheme
                {
                    Type = SecuritySchemeType.ApiKey,
                    In = ParameterLocation.Header,
                    Name = KeyAuthentication.KeyHeader,
                    Description = "The same key, in place of a bearer token.",
                });
            return Task.CompletedTask;
        });
    });

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary);

    /// <summary>Says what the body is. Unlike <c>Accepts</c>, it does not refuse other content types.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool isRequired = true) =>
        route.WithMetadata(new Body(typeof(T), isRequired));

    private static async Task Describe(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        var document = context.Document!;
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (metadata.OfType<AccessLevel>().Any(level => level != AccessLevel.Anonymous))
            operation.Security = [Requirement(Scheme), Requirement(HeaderScheme)];

        var body = metadata.OfType<Body>().SingleOrDefault();
        var isOfrep = body?.Type == typeof(FlagRequest);
        var error = new OpenApiMediaType { Schema = await Component(isOfrep ? typeof(FlagError) : typeof(Problem)) };
        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "An error. Repeat a request that got 429 or 503 after the seconds in Retry-After, with the same id.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                [isOfrep ? "application/json" : "application/problem+json"] = error,
            },
        };

        if (body is null)
            return;
        var schemas = new BodySchemas(context.ApplicationServices.GetRequiredService<ServedCatalog>());
        IOpenApiSchema schema = Refer(document, body.Type.Name, Parse(schemas.OfBody(body.Type), document));
        if (body.Type == typeof(Reward) || body.Type == typeof(DecisionRequest))
        {
            schema = new OpenApiSchema { OneOf = [schema, new OpenApiSchema { Type = JsonSchemaType.Array, Items = schema }] };
            var answer = operation.Responses["200"].Content!["application/json"];
            var list = await Component(body.Type == typeof(Reward) ? typeof(Receipts) : typeof(DecisionList));
            answer.Schema = new OpenApiSchema { OneOf = [answer.Schema!, list] };
        }

        operation.RequestBody = new OpenApiRequestBody
        {
            Required = body.IsRequired,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = schema } },
        };

        OpenApiSecurityRequirement Requirement(string scheme) =>
            new() { [new OpenApiSecuritySchemeReference(scheme, document)] = [] };

        async Task<OpenApiSchemaReference> Component(Type type) =>
            Refer(document, type.Name, await context.GetOrCreateSchemaAsync(type, null, cancellation));
    }

    private static OpenApiSchemaReference Refer(OpenApiDocument document, string name, IOpenApiSchema schema)
    {
        document.AddComponent(name, schema);
        return new OpenApiSchemaReference(name, document);
    }

    private static OpenApiSchema Parse(JsonObject schema, OpenApiDocument document)
    {
        using var json = new MemoryStream(Encoding.UTF8.GetBytes(schema.ToJsonString()));
        return OpenApiModelFactory.Load<OpenApiSchema>(json, Version, "json", document, out _, new OpenApiReaderSettings())!;
    }

    private sealed record Body(Type Type, bool IsRequired);

    /// <summary>
    /// One flat object stands for all models, and one for all kinds of arm, since generators handle those best.
    /// </summary>
    private sealed class BodySchemas(ServedCatalog catalog) : SchemaWriter(XmlDocs.Of)
    {
        public JsonObject OfBody(Type type)
        {
            if (type == typeof(Arm))
                return Record([typeof(Arm), typeof(Ar1Arm), typeof(ModulatedArm), typeof(FeatureArm), typeof(ContextualArm)]);
            if (type != typeof(AgentDescription))
                return Record([type]);

            return Record([.. catalog.Models, typeof(AgentSettings)]);
        }

        protected override JsonObject? OfKey(IReadOnlyList<Key> keys) => keys[0] switch
        {
            { Name: "assume" or "path" or "delay" or "batch" } => null,
            { Name: "name", Property.DeclaringType: var owner } when owner == typeof(Model) || owner == typeof(Policy) => null,
            { Name: "policy" } => OrShort(Record(catalog.Policies), Kinds(catalog.Policies)),

            // A number, or on the wall clock a duration.
            { Name: "halfLife" } => [],

            // Lists of numbers, or for the model contextual named values.
            { Name: "features" } => [],
            _ => Optional(base.OfKey(keys)!),
        };

        // Otherwise a typed client has no way to leave a number out, and sends 0.
        private static JsonObject Optional(JsonObject schema)
        {
            if (schema.ContainsKey("type"))
                schema["nullable"] = true;
            return schema;
        }
    }
}
