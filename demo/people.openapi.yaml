# What the demo's people service says of its own reads. `inlay openapi` takes its types from here.
openapi: 3.0.3
info: {title: People, version: "1"}
paths:
  /directors:
    get:
      summary: List directors
      responses:
        "200": &people
          description: The people.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Person"}}}}
  /directors/{id}:
    get:
      summary: Read a director
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses:
        "200":
          description: The director.
          content: {application/json: {schema: {$ref: "#/components/schemas/Person"}}}
        "404": {description: There is no such director.}
  /actors:
    get:
      summary: List actors
      responses:
        "200": *people
components:
  schemas:
    Person:
      type: object
      required: [id, name]
      properties:
        id: {type: integer}
        name: {type: string}
