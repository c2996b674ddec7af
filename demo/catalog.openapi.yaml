# What the demo's catalog service says of its own reads. `inlay openapi` takes its types from here.
openapi: 3.0.3
info: {title: Catalog, version: "1"}
paths:
  /films:
    get:
      summary: List films
      responses:
        "200":
          description: The films.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Film"}}}}
  /films/{id}:
    get:
      summary: Read a film
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses:
        "200":
          description: The film.
          content: {application/json: {schema: {$ref: "#/components/schemas/Film"}}}
        "404": {description: There is no such film.}
  /roles:
    get:
      summary: List roles
      responses:
        "200":
          description: The roles.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Role"}}}}
components:
  schemas:
    Film:
      type: object
      required: [id, title, year, director_id]
      properties:
        id: {type: integer}
        title: {type: string}
        year: {type: integer}
        director_id: {type: integer, nullable: true}
    Role:
      type: object
      required: [film_id, actor_id, character]
      properties:
        film_id: {type: integer}
        actor_id: {type: integer}
        character: {type: string}
