openapi: 3.0.3
info: {title: Shop, version: 1}
servers:
  - url: "https://{stage}.shop.internal/v1"
    variables: {stage: {default: live, enum: [live, test]}}
security: [{key: []}]
paths:
  /orders:
    get:
      operationId: list
      description: Also at https://test.shop.internal:8443/v1/orders and at orders:7002, with other orders.
      responses:
        200:
          description: A page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  results: {type: array, items: {$ref: "#/components/schemas/Order"}}
                  next: {type: string, nullable: true, pattern: '^https://live\.shop\.internal/'}
    post:
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}}
      responses:
        201: &order
          description: The order.
          content: {application/json: {schema: {$ref: "#/components/schemas/Order"}}}
  /orders/{orderId}:
    parameters: [{name: orderId, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: *order}}
    delete: {responses: {204: {description: Gone.}}}
  /lines:
    post:
      requestBody:
        content:
          application/json:
            schema: {type: object, required: [order_id, qty], properties: {order_id: {type: integer}, qty: {type: integer}}}
      responses: {201: {description: Made.}}
  /reindex:
    post: {responses: {202: {description: Begun., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}}}
components:
  securitySchemes:
    key: {type: apiKey, in: header, name: X-Key}
  schemas:
    Job: {type: object, properties: {shard_map: {type: string}}}
    Address: {type: object, properties: {zip: {type: integer}}}
    Order:
      type: object
      additionalProperties: false
      properties:
        id: {type: integer}
        total: {type: number, minimum: 0, exclusiveMinimum: true}
        state: {type: string, enum: [open, "1"], nullable: true}
        customer_id: {type: integer, nullable: true}
        watcher_ids: {type: array, items: {type: integer}}
        address: {$ref: "#/components/schemas/Address"}
