package shop;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** A bookshop with Spring Data REST's defaults. Its rows are in data.sql. */
@SpringBootApplication(proxyBeanMethods = false)
@EnableJpaRepositories(considerNestedRepositories = true)
public final class Shop {
    private Shop() {}

    public static void main(String[] arguments) {
        SpringApplication.run(Shop.class, arguments);
    }

    /** A row of /authors. */
    @Entity(name = "Author")
    public static class Author {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        public Long id;

        public String name;

        @OneToMany(mappedBy = "author")
        @OrderBy("id")
        public List<Book> books = new ArrayList<>();
    }

    /** A row of /books. */
    @Entity(name = "Book")
    public static class Book {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        public Long id;

        public String title;

        @ManyToOne
        public Author author;
    }

    /** A subclass, which lists show under "_embedded.audiobooks" and not under "_embedded.books". */
    @Entity(name = "Audiobook")
    public static class Audiobook extends Book {
        public String narrator;
    }

    /** Serves /authors. */
    public interface Authors extends JpaRepository<Author, Long> {}

    /** Serves /books. */
    public interface Books extends JpaRepository<Book, Long> {}

    /** Serves /audiobooks, where the links of that subclass lead. */
    public interface Audiobooks extends JpaRepository<Audiobook, Long> {}
}
