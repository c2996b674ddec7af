swagger: "2.0"
info: {title: CRM, version: "1"}
host: crm.internal
basePath: /public
securityDefinitions:
  key: {type: basic}
security: [{key: []}]
paths:
  /customers:
    get:
      operationId: list
      parameters: [{name: ids, in: query, type: array, items: {type: integer}, collectionFormat: pipes}]
      responses: {200: {description: All., schema: {type: array, items: {$ref: "#/definitions/Customer"}}}}
  /customers/{id}:
    get:
      parameters: [{name: id, in: path, required: true, type: integer}]
      responses: {200: {description: One., schema: {$ref: "#/definitions/Customer"}}}
definitions:
  Address: {type: object, properties: {zip: {type: string}}}
  Party:
    type: object
    required: [id, email]
    example: {id: 1, email: hidden@example.com}
    properties: {id: {type: integer}, email: {type: string}}
  Customer:
    allOf:
      - $ref: "#/definitions/Party"
      - properties:
          manager_id: {type: integer, x-nullable: true}
          address: {$ref: "#/definitions/Address"}
