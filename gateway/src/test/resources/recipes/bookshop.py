"""A Django REST Framework service with pages of two rows. Usage: bookshop.py PORT"""

import sys
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIServer, make_server

import django
from django.conf import settings

settings.configure(
    SECRET_KEY="for tests",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    INSTALLED_APPS=["rest_framework", "django_filters"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "bookshop.db"}},
    REST_FRAMEWORK={
        "DEFAULT_AUTHENTICATION_CLASSES": [],
        "UNAUTHENTICATED_USER": None,
        "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
        "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
        "PAGE_SIZE": 2,
    },
)
django.setup()

# These read the settings as they are imported.
from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from rest_framework import routers, serializers, viewsets


class Row(models.Model):
    class Meta:
        abstract = True
        app_label = "bookshop"
        ordering = ["id"]


class Author(Row):
    name = models.TextField()


class Publisher(Row):
    name = models.TextField()


class Book(Row):
    title = models.TextField()
    author = models.ForeignKey(Author, models.CASCADE)
    publisher = models.ForeignKey(Publisher, models.CASCADE)


class AuthorSerializer(serializers.ModelSerializer):
    class Meta:
        model = Author
        fields = ["id", "name"]


class PublisherSerializer(serializers.HyperlinkedModelSerializer):
    class Meta:
        model = Publisher
        fields = ["url", "name"]


class BookSerializer(serializers.ModelSerializer):
    publisher = serializers.HyperlinkedRelatedField(view_name="publisher-detail", read_only=True)

    class Meta:
        model = Book
        fields = ["id", "title", "author", "publisher"]


class Authors(viewsets.ReadOnlyModelViewSet):
    queryset = Author.objects.all()
    serializer_class = AuthorSerializer
    filterset_fields = {"id": ["in"]}


class Publishers(viewsets.ReadOnlyModelViewSet):
    queryset = Publisher.objects.all()
    serializer_class = PublisherSerializer
    filterset_fields = {"id": ["in"]}


class Books(viewsets.ReadOnlyModelViewSet):
    queryset = Book.objects.all()
    serializer_class = BookSerializer
    filterset_fields = {"author": ["in"]}


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


router = routers.DefaultRouter()
router.register("authors", Authors)
router.register("publishers", Publishers)
router.register("books", Books)
urlpatterns = router.urls

with connection.schema_editor() as editor:
    for table in (Author, Publisher, Book):
        editor.create_model(table)
Author.objects.bulk_create(Author(name=name) for name in ("Austen", "Eliot", "Gaskell"))
Publisher.objects.bulk_create(Publisher(name=name) for name in ("Murray", "Blackwood", "Chapman"))
Book.objects.bulk_create(
    Book(title=title, author_id=owner, publisher_id=owner)
    for title, owner in (("Emma", 1), ("Middlemarch", 2), ("Persuasion", 1), ("Cranford", 3), ("Sanditon", 1))
)

make_server("127.0.0.1", int(sys.argv[1]), get_wsgi_application(), Server).serve_forever()
